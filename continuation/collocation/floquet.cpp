#include "continuation/collocation/floquet.hpp"

#include <numbers>

namespace arcfold {
namespace {

/// log z, with the imaginary part exactly 0 or pi for real z.
Complex logarithm_of(const Complex& z, double log_scale) {
  const double real_angle = z.real() < 0 ? std::numbers::pi : 0.0;
  return {std::log(std::abs(z)) + log_scale, z.imag() == 0 ? real_angle : std::arg(z)};
}

/// q r = the given q, by Gram-Schmidt done twice.
void orthonormalise(Matrix& q, Eigen::Ref<Matrix> r) {
  r.setZero();
  for (Index c = 0; c < q.cols(); ++c) {
    for (int pass = 0; pass < 2; ++pass) {
      for (Index k = 0; k < c; ++k) {
        const double share = q.col(k).dot(q.col(c));
        q.col(c) -= share * q.col(k);
        r(k, c) += share;
      }
    }
    r(c, c) = q.col(c).norm();
    q.col(c) /= r(c, c);
  }
}

/// The reflection that takes the first axis to the line of `direction`.
template <class Square, class Column>
void set_basis(Column direction, Square& basis) {
  direction.normalize();
  direction[0] += std::copysign(1.0, direction[0]);
  basis.noalias() = direction * (direction.transpose() * (-2 / direction.squaredNorm()));
  basis.diagonal().array() += 1.0;
}

/// The same as `product_eigenvalue_logarithms` from the product itself, if no partial product from either end
/// is large. The eigenvalues then err by about 1e-11, so those near the unit circle are as good as the orbit.
std::optional<std::vector<Complex>> logarithms_of_tame_product(const Matrix& factors) {
  constexpr double most_growth = 1e5;
  const Index m = factors.rows();
  const Index count = factors.cols() / m;
  Matrix forward = factors.leftCols(m);
  Matrix backward = factors.rightCols(m);
  double forward_size = 1.0;
  double backward_size = 1.0;
  for (Index g = 1; g < count; ++g) {
    forward = factors.middleCols(g * m, m) * forward;
    backward = backward * factors.middleCols((count - 1 - g) * m, m);
    forward_size = std::max(forward_size, forward.norm());
    backward_size = std::max(backward_size, backward.norm());
    if (!(forward_size * backward_size < most_growth)) {
      return std::nullopt;
    }
  }
  std::vector<Complex> logarithms = eigenvalues(forward);
  for (Complex& z : logarithms) {
    z = logarithm_of(std::abs(z) < epsilon ? epsilon : z, 0.0);
  }
  return logarithms;
}

}  // namespace

std::vector<Complex> product_eigenvalue_logarithms(const Matrix& factors, int most_sweeps) {
  const Index m = factors.rows();
  const Index count = factors.cols() / m;
  Matrix q = Matrix::Identity(m, m);
  Matrix triangles(m, factors.cols());
  Matrix turn;
  std::vector<Index> cuts;
  for (int sweep = 0, is_split = 0; sweep < most_sweeps && is_split == 0; ++sweep) {
    const Matrix first = q;
    Vector sizes = Vector::Zero(m);
    for (Index g = 0; g < count; ++g) {
      q = factors.middleCols(g * m, m) * q;
      orthonormalise(q, triangles.middleCols(g * m, m));
      sizes += triangles.middleCols(g * m, m).diagonal().array().log().matrix();
    }
    turn = first.transpose() * q;
    cuts = {0};
    is_split = 1;
    for (Index i = 1; i <= m; ++i) {
      if (i < m && turn.bottomLeftCorner(m - i, i).norm() > 1e-12) {
        continue;
      }
      const auto cluster = sizes.segment(cuts.back(), i - cuts.back());
      is_split = cluster.maxCoeff() - cluster.minCoeff() < 8 ? is_split : 0;
      cuts.push_back(i);
    }
  }
  std::vector<Complex> logarithms;
  for (std::size_t c = 0; c + 1 < cuts.size(); ++c) {
    const Index size = cuts[c + 1] - cuts[c];
    Matrix product = Matrix::Identity(size, size);
    double log_scale = 0.0;
    for (Index g = 0; g < count; ++g) {
      product = triangles.block(cuts[c], g * m + cuts[c], size, size) * product;
      log_scale += std::log(product.norm());
      product.normalize();
    }
    for (const Complex& z : eigenvalues(turn.block(cuts[c], cuts[c], size, size) * product)) {
      logarithms.push_back(logarithm_of(z, log_scale));
    }
  }
  return logarithms;
}

/// Multiplies out groups of intervals that are well conditioned together, and splits off the direction of
/// the flow. Returns the number of groups.
template <int N>
Index Floquet::deflate(const Condensation& condensed, const Mesh& mesh, const Vector& u,
                       const Vector& scales) {
  using Square = Eigen::Matrix<double, N, N>;
  using Column = Eigen::Matrix<double, N, 1>;
  constexpr double most_stiffness = 6.0;
  const Index n = mesh.states();
  const Column scale = scales.head(n);
  const auto basis_at = [&](Index interval, Square& basis) {
    mesh.point(u, interval, 0, x_);
    field_.rates(x_, f_);
    // A stiff rate magnifies the error of a mesh point, so there the stages on both sides give the direction.
    if (const Index before = (interval + mesh.intervals() - 1) % mesh.intervals();
        std::min(condensed.stiffness()[before], condensed.stiffness()[interval]) >
        most_stiffness * most_stiffness) {
      for (Index i = 0; i < n; ++i) {
        const GaussScheme::Quartic left = mesh.quartic(u, before, i);
        f_[i] = (left[1] + 2 * left[2] + 3 * left[3] + 4 * left[4]) / mesh.widths()[before] +
                mesh.quartic(u, interval, i)[1] / mesh.widths()[interval];
      }
    }
    set_basis(Column(f_.cwiseQuotient(scale)), basis);
  };
  if (factors_.cols() < (n - 1) * mesh.intervals()) {
    factors_.resize(n - 1, (n - 1) * mesh.intervals());
    errors_.resize(mesh.intervals());
  }
  Square from(n, n);
  Square to(n, n);
  Square product(n, n);
  basis_at(0, from);
  double log_trivial = 0.0;
  Index count = 0;
  for (Index j = 0; j < mesh.intervals(); from = to, ++count) {
    product.noalias() = scale.asDiagonal() * from;
    for (double stiffness = 0.0; stiffness < most_stiffness && j < mesh.intervals(); ++j) {
      const Square transition = condensed.transition_matrix(j).leftCols(n);
      product = transition * product;
      stiffness += std::sqrt(condensed.stiffness()[j]);
    }
    basis_at(j % mesh.intervals(), to);
    product = to * (scale.cwiseInverse().asDiagonal() * product);
    errors_[count] = product.col(0).tail(n - 1).norm() / std::abs(product(0, 0));
    log_trivial += std::log(std::abs(product(0, 0)));
    factors_.middleCols(count * (n - 1), n - 1) = product.bottomRightCorner(n - 1, n - 1);
  }
  trivial_error_ = std::abs(std::expm1(log_trivial));
  return count;
}

/// The product gives the larger of two multipliers, and the integral of the divergence the other.
void Floquet::solve_pair(Index count, double divergence) {
  Eigen::Matrix2d product = Eigen::Matrix2d::Identity();
  double log_scale = 0.0;
  for (Index g = 0; g < count; ++g) {
    product = factors_.block<2, 2>(0, 2 * g) * product;
    if (const double size = product.cwiseAbs().maxCoeff(); size > 1e30 || size < 1e-30) {
      log_scale += std::log(size);
      product /= size;
    }
  }
  const double half_gap = (product(0, 0) - product(1, 1)) / 2;
  const double coupling = product(0, 1) * product(1, 0);
  const Complex larger =
      logarithm_of(quadratic_roots(product.trace(), product(0, 0) * product(1, 1) - coupling,
                                   half_gap * half_gap + coupling)[0],
                   log_scale);
  if (half_gap * half_gap + coupling < 0) {
    logarithms_ = {{divergence / 2, larger.imag()}, {divergence / 2, -larger.imag()}};
    return;
  }
  // The other one would inherit the error of a large multiplier, which can decide its side of the unit
  // circle. The determinants of the factors share that error, and so take it out, if they resolve every
  // decay.
  double error = 0.0;
  if (larger.real() > 1 + std::abs(divergence - larger.real())) {
    error = -divergence;
    for (Index g = 0; g < count; ++g) {
      const auto factor = factors_.block<2, 2>(0, 2 * g);
      error += std::log(std::abs(factor(0, 0) * factor(1, 1) - factor(0, 1) * factor(1, 0)));
    }
  }
  const Complex first = larger - (std::abs(error) < 1e-5 ? error : 0.0);
  logarithms_ = {first, {divergence - first.real(), first.imag()}};
}

void Floquet::solve(Index count, double divergence, bool thorough) {
  if (factors_.rows() == 2) {
    solve_pair(count, divergence);
  } else {
    const Matrix factors = factors_.leftCols(count * factors_.rows());
    const auto quick = thorough || keeps_small_ ? std::nullopt : logarithms_of_tame_product(factors);
    logarithms_ = quick ? *quick : product_eigenvalue_logarithms(factors, thorough ? 60 : 4);
  }
  sort_by_real_part(logarithms_);
}

/// The multipliers are computed again from factors that are disturbed by a little more than their errors.
void Floquet::find_lost(Index count, double divergence, bool thorough) {
  const Index m = factors_.rows();
  const auto factor = [&](Index g) { return factors_.middleCols(g * m, m); };
  lost_.clear();
  double growth = 1.0;
  for (Index g = 0; g < count; ++g) {
    growth *= std::max(factor(g).cwiseAbs().maxCoeff(), 1.0);
  }
  if (growth < 1e5) {
    return;
  }
  const std::vector<Complex> exact = logarithms_;
  for (Index g = 0; g < count; ++g) {
    const double size = std::clamp(3 * errors_[g], 1e-7, 1e-2) * factor(g).cwiseAbs().maxCoeff();
    factor(g) += Matrix::NullaryExpr(m, m, [&](Index r, Index c) { return size * scatter(g + m * r + c); });
  }
  solve(count, divergence, thorough);
  // The small multipliers move too, but they are of no account while they stay small.
  for (Index j = 0; j < m; ++j) {
    const double change = std::abs(logarithms_[j].real() - exact[j].real());
    lost_.push_back(change > 0.3 && std::max(exact[j].real(), logarithms_[j].real()) > -1);
  }
  // One that is too large displaces those after it.
  for (Index j = 1; j < m; ++j) {
    lost_[j] = lost_[j] || (lost_[j - 1] && std::max(exact[j].real(), logarithms_[j].real()) > -2);
  }
  logarithms_ = exact;
}

void Floquet::compute(const Condensation& condensed, const Mesh& mesh, const Vector& u, const Vector& scales,
                      bool thorough) {
  const Index n = mesh.states();
  if (n == 1) {
    logarithms_.clear();
  } else if (n == 2) {
    trivial_error_ = 0.0;
    if (thorough) {
      deflate<Eigen::Dynamic>(condensed, mesh, u, scales);
    }
    logarithms_ = {condensed.divergence()};
  } else {
    const Index count =
        n == 3 ? deflate<3>(condensed, mesh, u, scales) : deflate<Eigen::Dynamic>(condensed, mesh, u, scales);
    solve(count, condensed.divergence(), thorough);
    find_lost(count, condensed.divergence(), thorough);
    if (!condensed.resolves_growth()) {
      lost_.assign(n - 1, true);
    }
  }
}

Complex multiplier_from(const Complex& logarithm) {
  const double modulus = std::exp(std::min(logarithm.real(), 700.0));
  if (logarithm.imag() == 0 || logarithm.imag() == std::numbers::pi) {
    return logarithm.imag() == 0 ? modulus : -modulus;
  }
  return std::polar(modulus, logarithm.imag());
}

}  // namespace arcfold
