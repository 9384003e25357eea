#include "core/sparse/nearest_eigenvalues.hpp"

#include <algorithm>
#include <numbers>

#include <Eigen/Eigenvalues>

namespace arcfold {

std::vector<RitzValue> nearest_eigenvalues(const SparseJacobian& a, const Complex& shift, SparseLu& lu) {
  constexpr Index most_steps = 20;
  if (!lu.factorise(a, shift)) {
    return {};
  }
  std::vector<ComplexVector> basis{scattered(a.cols()).normalized().cast<Complex>()};
  MatrixOf<Complex> hessenberg = MatrixOf<Complex>::Zero(most_steps + 1, most_steps);
  Index m = 0;
  for (bool is_invariant = false; m < most_steps && !is_invariant; ++m) {
    ComplexVector next = basis.back();
    lu.solve_in_place(next);
    const double length = next.norm();
    for (Index k = 0; k < 2 * (m + 1); ++k) {
      const ComplexVector& known = basis[k % (m + 1)];
      const Complex overlap = known.dot(next);
      hessenberg(k % (m + 1), m) += overlap;
      next -= overlap * known;
    }
    hessenberg(m + 1, m) = next.norm();
    is_invariant = !(next.norm() > 1e-13 * length);
    basis.emplace_back(next.normalized());
  }
  if (!hessenberg.allFinite()) {
    return {};
  }
  const Eigen::ComplexEigenSolver<MatrixOf<Complex>> ritz(hessenberg.topLeftCorner(m, m));
  if (ritz.info() != Eigen::Success) {
    return {};
  }
  const double rounding = 100 * epsilon * ritz.eigenvalues().cwiseAbs().maxCoeff();
  std::vector<RitzValue> found;
  for (Index i = m - 1; i >= 0; --i) {  // They come by rising modulus.
    const Complex theta = ritz.eigenvalues()[i];
    const double residual = std::abs(hessenberg(m, m - 1) * ritz.eigenvectors()(m - 1, i));
    const RitzValue next{shift - 1.0 / theta, (residual + rounding) / std::norm(theta)};
    // Rounding brings further copies of a multiple eigenvalue into the space.
    const auto is_copy = [&](const RitzValue& known) {
      return known.error < 1e-6 * std::abs(known.value - shift) &&
             std::abs(known.value - next.value) < known.error + std::min(next.error, 0.1 / std::abs(theta));
    };
    if (std::isfinite(next.error) && std::ranges::none_of(found, is_copy)) {
      found.push_back(next);
    }
  }
  return found;
}

Index multiplicity(const SparseJacobian& a, const RitzValue& known, double gap, SparseLu& lu) {
  const double h = 5e-4 * gap;
  const auto height = [&](double t) {
    return lu.factorise(a, known.value + Complex(0.0, t * h)) ? lu.log_determinant().real() : undefined;
  };
  const double m = (height(2) - 1.5 * height(1) + 0.5 * height(-1)) / std::numbers::ln2;
  return known.error < 1e-2 * h && m > 1.5 && m < 2 * static_cast<double>(a.cols()) ? std::lround(m) : 1;
}

}  // namespace arcfold
