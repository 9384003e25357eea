#pragma once

#include "continuation/engine/curve.hpp"
#include "continuation/problem/problem.hpp"
#include "core/sparse/rightmost.hpp"

namespace arcfold {

/// Equilibria of a large sparse model, as one parameter varies.
///
/// Lengths are root mean squares, so the steps do not depend on how fine a grid is. A row holds the
/// parameter, a few random projections of the state, which tell even mirror images apart, the problem's
/// summary of the state, and the number of unstable eigenvalues.
class SparseCurve final : public Curve {
 public:
  static constexpr Index projections = 3;

  /// Test 0 is the parameter's share of the tangent. The real parts of the eigenvalues follow, falling.
  static constexpr Index fold_test = 0;

  explicit SparseCurve(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }

  /// The root mean square distance in the problem's scales.
  [[nodiscard]] double distance(const Vector& a, const Vector& b) const;

  /// Writes all of the row of u but its last entry.
  void write_row(const Vector& u, Vector& row) const;

  /// The bound of `RightmostEigenvalues` at the last sample.
  [[nodiscard]] double reach() const { return reach_; }

  /// A parameter value at which some unstable eigenvalues may have been missed, if there was one.
  [[nodiscard]] std::optional<double> doubt() const { return doubt_; }

  [[nodiscard]] std::string_view kind() const override { return "equilibrium"; }
  [[nodiscard]] std::vector<std::string> column_names() const override;
  [[nodiscard]] StepControl control() const override;
  void weigh(const Vector& u, Vector& weights) override;
  [[nodiscard]] Vector place_scale(const Vector& row) const override;
  bool linearise(const Vector& u, const Vector& normal) override;
  void newton_step(Vector& step) override;
  void tangent(Vector& tangent) override;
  [[nodiscard]] const Vector& shown_row(const Sample& sample) override;
  void glance(Sample& sample) override;
  void examine(Sample& sample) override;
  [[nodiscard]] Index count_neutral(const Sample& sample) const override;
  [[nodiscard]] bool is_costly(Index test) const override { return test != fold_test; }
  [[nodiscard]] bool may_dip(Index test, const double* tests) const override;
  BranchEnd reach_margin(Index k, Sample& sample) const override;
  bool admits(const Sample& from, const Sample& to) override;

 private:
  bool prepare(bool afresh);
  /// The solution of F_u x = -`residual` with normal.x = `along`.
  [[nodiscard]] Vector solve(const Vector& residual, double along);
  [[nodiscard]] Vector solve_by_factors(Vector residual, double along) const;

  const Problem& problem_;
  Index watched_;
  Matrix projector_;
  SparseField field_;
  SparseLu lu_;
  BorderedSolver<double> bordered_;
  RightmostSolver rightmost_;
  Vector at_;
  Vector normal_;
  Vector factorised_at_;
  bool is_stale_ = false;  ///< The factors are those of a point nearby.
  Vector shown_;
  double reach_ = 0.0;
  std::optional<double> doubt_;
};

}  // namespace arcfold
