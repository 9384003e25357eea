#include "continuation/collocation/stiff_projection.hpp"

#include <numbers>

namespace arcfold {

void StiffProjection::write_defect(const Mesh& mesh, const Vector& u, Index interval,
                                   const Matrix& stage_maps, const Vector* forcing) {
  const GaussScheme& gauss = Mesh::scheme();
  const Index n = mesh.states();
  const Index k = mesh.parameters();
  const auto at = [&](const Vector& values, Index point) {
    return values(Eigen::seqN(mesh.index(interval, point, 0), n, Index{lane_count}));
  };
  mesh.point(u, interval, 0, x_);
  slope_.setZero(n);
  end_.setIdentity(n, stage_maps.cols());
  defect_.setZero(n, stage_maps.cols());
  // The polynomial is taken relative to its left end, whose own weights then drop out.
  for (Index point = 1; point < GaussScheme::points; ++point) {
    const GaussScheme::Quartic& c = gauss.monomials[point];
    const double to_slope = c[1] + 2 * c[2] + 3 * c[3] + 4 * c[4];
    const auto rise = stage_maps.middleRows((point - 1) * n, n) - Matrix::Identity(n, stage_maps.cols());
    x_.head(n) += gauss.to_end[point] * (at(u, point) - at(u, 0));
    slope_ += to_slope * (at(u, point) - at(u, 0));
    end_ += gauss.to_end[point] * rise;
    defect_ -= to_slope * rise;
  }
  const double duration = mesh.period(u) * mesh.widths()[interval];
  field_.linearise(x_, rates_, jacobian_);
  jacobian_ *= duration;
  defect_.noalias() += jacobian_.leftCols(n).lazyProduct(end_);
  defect_.middleCols(n, k) += jacobian_.rightCols(k);
  defect_.rightCols(1) += duration * rates_ - slope_;
  if (forcing != nullptr) {
    // The forcing is known at the stages only, and the cubic through them gives it at the end.
    rates_.setZero();
    for (Index point = 1; point < GaussScheme::points; ++point) {
      rates_ += gauss.to_end[point] * gauss.nodes[point] * at(*forcing, point);
    }
  }
  defect_.col(n + k) += duration * rates_;
}

bool StiffProjection::grows_fast() {
  by_states_ = jacobian_.leftCols(jacobian_.rows());
  spectrum_.resize(jacobian_.rows());
  solver_.compute(by_states_, spectrum_);
  return std::ranges::any_of(spectrum_, [](const Complex& z) { return z.real() > 6; });
}

/// With m = exp(i pi / 3) / 10 and G = 1 / (1 - m z), C is -|m|^2 Im(G) / Im(m) times 1 + Im(conj(m) G) /
/// Im(m). That needs no power of Z, in which the slow modes would be lost to rounding.
const Matrix& StiffProjection::change_of_end(const Mesh& mesh, const Vector& u, Index interval,
                                             const Matrix& stage_maps, const Vector* forcing) {
  constexpr Complex m(0.05, 0.05 * std::numbers::sqrt3);
  const Index n = mesh.states();
  write_defect(mesh, u, interval, stage_maps, forcing);
  has_fast_growth_ = defect_.allFinite() && grows_fast();
  lu_.matrix() = MatrixOf<Complex>::Identity(n, n) - m * jacobian_.leftCols(n);
  const auto solve = [this] {
    solved_ = defect_.cast<Complex>();
    for (Index c = 0; c < solved_.cols(); ++c) {
      lu_.solve_in_place(&solved_(0, c));
    }
  };
  // The end of a rough guess can lie where the rates have no value, although its stages do not.
  if (has_fast_growth_ || !lu_.factorise() || !defect_.allFinite()) {
    return defect_.setZero();
  }
  solve();
  defect_ = -std::norm(m) / m.imag() * solved_.imag();
  solve();
  defect_ += (std::conj(m) / m.imag() * solved_).imag();
  return defect_;
}

}  // namespace arcfold
