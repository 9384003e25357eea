#pragma once

#include "continuation/cycles/cycle_curve.hpp"
#include "continuation/engine/user_points.hpp"

namespace arcfold {

/// Cycles that meet one condition, as two parameters vary: a multiplier at 1, at -1 or on the unit circle,
/// or, standing in for a homoclinic orbit, a period so long that it no longer matters. A curve of
/// type `mark` keeps a function of the user at a level, as the cycles of one period do.
///
/// The collocation equations F(u) = 0 leave a surface, and the condition g(u) = 0 picks a curve on it. With
/// the correction d of F alone, and a direction c along the surface and across the curve, the Newton step is
/// d - c (g + g'd) / g'c. The two slopes are differences, which affects how fast it converges, not what to.
class CycleBifurcationCurve : public CycleCurve {
 public:
  /// The codimension-two points of equilibria, into which a curve can shrink.
  using EndPoints = std::vector<std::pair<SpecialPoint, PointIdentity>>;

  CycleBifurcationCurve(const Problem& problem, const LogTransform& transform, PointType type,
                        std::shared_ptr<const EndPoints> end_points, const Level& level = {});

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<CycleBifurcationCurve>(problem, transform(), type_, end_points_,
                                                   level_ ? Level(level_->request()) : Level{});
  }
  [[nodiscard]] std::unique_ptr<StepRule> new_rule(int direction, const Vector& weights) override;
  [[nodiscard]] CurveDoubts doubt_codes() const override {
    return {DoubtCode::cycle_curve_stalled, DoubtCode::cycle_point_missed, DoubtCode::cycle_inaccurate};
  }

  [[nodiscard]] StepControl control() const override;
  Outcome<Linearisation*> linearise(const Sample& at, const Vector& normal, const Vector& weights) override;
  /// It finds only the points at which the cycle has shrunk to an equilibrium.
  [[nodiscard]] Findings find_special_points(Trace& trace) override;

  [[nodiscard]] std::string_view kind() const override {
    return level_ ? label(BranchKind::cycle) : label(type_);
  }
  [[nodiscard]] Vector place_scale(const Vector& place) const override;
  End end_at_margin(Index k, Sample& sample) const override;
  void add_details(const Sample& sample, Branch& branch, Table& last_columns) override;

 private:
  void newton_step(Vector& step) override;
  void tangent(Vector& tangent) override;
  void evaluate(Sample& sample, Detail detail) override;
  void steer(Vector& tangent, int direction) override;
  void remove_free_part(Vector& change) const override;

  [[nodiscard]] double condition(const std::vector<Complex>& logarithms) const;
  [[nodiscard]] double slope_along(const Vector& direction);
  /// Adds to v what makes the condition's linearisation change by -`value` along it.
  void meet_condition(Vector& v, double value);

  PointType type_;
  std::shared_ptr<const EndPoints> end_points_;
  std::optional<CurveFunction> level_;
  Collocation probe_;
  Vector point_;
  Vector breaks_;
  Vector across_;
  double value_ = 0.0;
  double slope_across_ = 0.0;
};

}  // namespace arcfold
