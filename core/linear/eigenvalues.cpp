#include "core/linear/eigenvalues.hpp"

#include <algorithm>
#include <utility>

#include <Eigen/Eigenvalues>

namespace arcfold {
namespace {

/// The eigenvalues of a real matrix by the complex QR iteration, each real or in an exact conjugate pair.
/// Its single shifts break the symmetries on which the real iteration can cycle for ever, as it does where
/// eigenvalues come in like pairs. False, and `values` is untouched, if it does not converge either.
bool eigenvalues_by_complex_shifts(const Matrix& matrix, std::span<Complex> values) {
  const Eigen::ComplexSchur<Matrix> schur(matrix, false);
  if (schur.info() != Eigen::Success) {
    return false;
  }
  const ComplexVector diagonal = schur.matrixT().diagonal();
  std::vector<Complex> rest(diagonal.begin(), diagonal.end());
  std::ranges::sort(rest, {}, [](const Complex& z) { return std::abs(z.imag()); });
  // Rounding leaves the spectrum not quite symmetric. A value is real unless another lies nearer to its
  // conjugate than it does itself.
  for (auto next = values.begin(); !rest.empty();) {
    const Complex z = rest.back();
    rest.pop_back();
    const auto gap = [&](const Complex& other) { return std::abs(other - std::conj(z)); };
    const auto partner = std::ranges::min_element(rest, {}, gap);
    if (partner == rest.end() || !(gap(*partner) < std::abs(z.imag()))) {
      *next++ = z.real();
      continue;
    }
    const Complex mean = (z + std::conj(*partner)) / 2.0;
    *next++ = mean;
    *next++ = std::conj(mean);
    rest.erase(partner);
  }
  return true;
}

/// A diagonal similarity by powers of two that evens out rows and columns (Parlett and Reinsch 1969).
/// A row or column that is zero off the diagonal isolates its eigenvalue, so its partner is dropped.
void balance(Matrix& a) {
  bool changed = true;
  for (int sweep = 0; changed && sweep < 50; ++sweep) {
    changed = false;
    for (Index i = 0; i < a.rows(); ++i) {
      const double diagonal = std::exchange(a(i, i), 0.0);
      const double column = a.col(i).lpNorm<1>();
      const double row = a.row(i).lpNorm<1>();
      if ((column == 0) != (row == 0)) {
        a.col(i).setZero();
        a.row(i).setZero();
        changed = true;
      } else if (row > 8 * column || column > 8 * row) {
        const double factor = std::ldexp(1.0, (std::ilogb(row) - std::ilogb(column)) / 2);
        a.col(i) *= factor;
        a.row(i) /= factor;
        changed = true;
      }
      a(i, i) = diagonal;
    }
  }
}

double planar(const Matrix& a, std::span<Complex> values) {
  const double half_gap = (a(0, 0) - a(1, 1)) / 2;
  const double coupling = a(0, 1) * a(1, 0);
  const auto roots = coupling == 0 ? std::array<Complex, 2>{a(0, 0), a(1, 1)}
                                   : quadratic_roots(a(0, 0) + a(1, 1), a(0, 0) * a(1, 1) - coupling,
                                                     half_gap * half_gap + coupling);
  std::ranges::copy(roots, values.begin());
  return std::abs(a(0, 0)) + std::abs(a(1, 1)) + std::sqrt(std::abs(coupling));
}

/// The roots of the characteristic cubic, and the matrix's size; or 0 where they lie so close together that
/// the cubic would be less accurate than the QR algorithm.
double spatial(const Matrix& a, std::span<Complex> values) {
  const double c01 = a(0, 1) * a(1, 0);
  const double c02 = a(0, 2) * a(2, 0);
  const double c12 = a(1, 2) * a(2, 1);
  const double forward = a(0, 1) * a(1, 2) * a(2, 0);
  const double backward = a(0, 2) * a(2, 1) * a(1, 0);
  const double trace = a(0, 0) + a(1, 1) + a(2, 2);
  const double minors = a(0, 0) * a(1, 1) + a(0, 0) * a(2, 2) + a(1, 1) * a(2, 2) - c01 - c02 - c12;
  const double determinant =
      a(0, 0) * (a(1, 1) * a(2, 2) - c12) - a(1, 1) * c02 - a(2, 2) * c01 + forward + backward;
  const double size = std::abs(a(0, 0)) + std::abs(a(1, 1)) + std::abs(a(2, 2)) +
                      std::sqrt(std::abs(c01) + std::abs(c02) + std::abs(c12)) +
                      std::cbrt(std::abs(forward) + std::abs(backward));
  // The real root that lies farthest from the mean, by the formulas of Viete and Cardano.
  const double mean = trace / 3;
  const double q = mean * mean - minors / 3;
  const double r = mean * (mean * mean - minors / 2) + determinant / 2;
  double offset = 0.0;
  if (const double excess = r * r - q * q * q; excess < 0) {
    offset = 2 * std::sqrt(q) * std::cos(std::acos(std::min(std::abs(r) / (q * std::sqrt(q)), 1.0)) / 3);
  } else {
    const double root = std::cbrt(std::abs(r) + std::sqrt(excess));
    offset = root + q / root;
  }
  double x = mean + std::copysign(offset, r);
  const double slope = (3 * x - 2 * trace) * x + minors;
  x -= (((x - trace) * x + minors) * x - determinant) / slope;
  const double sum = trace - x;
  const double product = std::abs(x) > std::abs(mean) ? determinant / x : minors - x * sum;
  const auto pair = quadratic_roots(sum, product, sum * sum / 4 - product);
  values[0] = x;
  values[1] = pair[0];
  values[2] = pair[1];
  // A root's error is about epsilon size^3 / |P'|.
  const double pair_slope =
      std::norm(pair[0] - pair[1]) * std::min(std::norm(pair[0] - x), std::norm(pair[1] - x));
  const double least = 2e-3 * size * size;
  return std::abs(slope) > least && pair_slope > least * least ? size : 0.0;
}

}  // namespace

struct EigenvalueSolver::General {
  Eigen::RealSchur<Matrix> schur;
};

EigenvalueSolver::EigenvalueSolver() : general_(std::make_unique<General>()) {}
EigenvalueSolver::EigenvalueSolver(EigenvalueSolver&& other) noexcept = default;
EigenvalueSolver& EigenvalueSolver::operator=(EigenvalueSolver&& other) noexcept = default;
EigenvalueSolver::~EigenvalueSolver() = default;

double EigenvalueSolver::compute(Matrix& matrix, std::span<Complex> values) {
  const Index n = matrix.rows();
  std::ranges::fill(values, undefined);
  if (n == 0 || !std::isfinite(matrix.sum())) {
    return 0.0;
  }
  if (n == 1) {
    values[0] = matrix(0, 0);
    return std::abs(matrix(0, 0));
  }
  if (n == 2) {
    return planar(matrix, values);
  }
  if (const double size = n == 3 ? spatial(matrix, values) : 0.0; size > 0) {
    return size;
  }
  balance(matrix);
  const Matrix& t = general_->schur.compute(matrix, false).matrixT();
  const double size = matrix.cwiseAbs().colwise().sum().maxCoeff();
  if (general_->schur.info() != Eigen::Success) {
    std::ranges::fill(values, undefined);
    return eigenvalues_by_complex_shifts(matrix, values) ? size : 0.0;
  }
  for (Index i = 0; i < n; ++i) {
    values[i] = t(i, i);
    if (i + 1 < n && t(i + 1, i) != 0) {
      const double half_gap = (t(i, i) - t(i + 1, i + 1)) / 2;
      values[i] = {t(i + 1, i + 1) + half_gap,
                   std::sqrt(std::abs(half_gap * half_gap + t(i, i + 1) * t(i + 1, i)))};
      values[i + 1] = std::conj(values[i]);
      ++i;
    }
  }
  return size;
}

void sort_by_real_part(std::span<Complex> values) {
  const auto key = [](const Complex& z) {
    return std::isnan(z.real()) ? std::tuple(infinity, 0.0, 0.0)
                                : std::tuple(-z.real(), -std::abs(z.imag()), -z.imag());
  };
  std::ranges::sort(values, {}, key);
}

std::vector<Complex> eigenvalues(Matrix matrix) {
  std::vector<Complex> values(matrix.rows());
  EigenvalueSolver().compute(matrix, values);
  sort_by_real_part(values);
  return values;
}

std::array<Complex, 2> quadratic_roots(double trace, double determinant, double discriminant) {
  const double root = std::sqrt(std::abs(discriminant));
  if (discriminant < 0) {
    return {Complex(trace / 2, root), Complex(trace / 2, -root)};
  }
  const double larger = trace / 2 + std::copysign(root, trace);
  return {larger, larger == 0 ? 0.0 : determinant / larger};
}

}  // namespace arcfold
