#pragma once

#include "continuation/cycles/cycle_curve.hpp"

namespace arcfold {

/// Cycles that meet one condition, as two parameters vary: a multiplier at 1, at -1 or on the unit circle,
/// or, standing in for a homoclinic orbit, a period so long that it no longer matters.
///
/// The cycles form a surface, and the condition g = 0 picks a curve on it. Newton's method needs g only along
/// the collocation step and across the curve, and takes those two slopes as differences. That affects how
/// fast it converges, not what to.
class CycleBifurcationCurve final : public CycleCurve {
 public:
  CycleBifurcationCurve(const Problem& problem, const LogTransform& transform, PointType type);

  [[nodiscard]] PointType type() const { return type_; }

  [[nodiscard]] std::string_view kind() const override { return label(type_); }
  [[nodiscard]] StepControl control() const override;
  [[nodiscard]] Vector place_scale(const Vector& row) const override;
  bool linearise(const Vector& u, const Vector& normal) override;
  void newton_step(Vector& step) override;
  void tangent(Vector& tangent) override;
  void examine(Sample& sample) override;
  BranchEnd reach_margin(Index k, Sample& sample) const override;
  [[nodiscard]] double step_limit(const Sample& sample, int direction) override;
  void remove_phase(Vector& change) const override;
  std::optional<BranchEnd> ends_at(const Sample& from, const Sample& to) override;

 private:
  [[nodiscard]] double least_size() const override { return 5e-3; }
  [[nodiscard]] double condition(const std::vector<Complex>& logarithms) const;
  [[nodiscard]] double slope_along(const Vector& direction);
  /// Adds to v what makes the condition's linearisation change by -`value` along it.
  void meet_condition(Vector& v, double value);

  void steer_period(Vector& tangent);

  PointType type_;
  int direction_ = 0;  ///< Of the run in progress.
  Collocation probe_;
  Vector point_;
  Vector across_;
  double value_ = 0.0;
  double slope_across_ = 0.0;
  int settled_steps_ = 0;
};

}  // namespace arcfold
