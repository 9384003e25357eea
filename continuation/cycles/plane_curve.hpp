#pragma once

#include "continuation/cycles/cycle_curve.hpp"

namespace arcfold {

/// The codimension-two points of equilibria, into which a curve of orbits can shrink.
using EndPoints = std::vector<std::pair<SpecialPoint, PointIdentity>>;

/// What the curves of special orbits in a plane of two parameters share: their steps and their ends.
class PlaneCurve : public CycleCurve {
 public:
  PlaneCurve(const Problem& problem, const LogTransform& transform, PointType type,
             std::shared_ptr<const EndPoints> end_points, const MeshGoal& goal = {.most_at_tolerance = 100},
             std::shared_ptr<const BoundaryConditions> conditions = {})
      : CycleCurve(problem, transform, goal, std::move(conditions)),
        type_(type),
        end_points_(std::move(end_points)) {}

  [[nodiscard]] PointType type() const { return type_; }
  [[nodiscard]] std::string_view kind() const override { return label(type_); }
  [[nodiscard]] StepControl control() const override;
  [[nodiscard]] std::unique_ptr<StepRule> new_rule(int direction, const Vector& weights) override;
  [[nodiscard]] CurveDoubts doubt_codes() const override {
    return {DoubtCode::cycle_curve_stalled, DoubtCode::cycle_point_missed, DoubtCode::cycle_inaccurate};
  }
  /// Here it finds only the points at which the orbit has shrunk to an equilibrium.
  [[nodiscard]] Findings find_special_points(Trace& trace) override;
  /// A row that stands for an equilibrium has no values in the last columns.
  void write_row(const Sample& sample, std::vector<double>& row) const override;

 protected:
  [[nodiscard]] const std::shared_ptr<const EndPoints>& end_points() const { return end_points_; }
  /// The columns after "multiplier", whose values follow it in `Sample::coefficients`.
  [[nodiscard]] virtual std::vector<std::string> coefficient_names() const { return {}; }
  [[nodiscard]] std::vector<std::string> column_names() const override;

 private:
  PointType type_;
  std::shared_ptr<const EndPoints> end_points_;  ///< It may be null.
};

/// Besides what all curves of cycles do, such a curve ends where its period grows and its parameters have
/// settled.
class PlaneRule : public CycleRule {
 public:
  PlaneRule(CycleCurve& curve, int direction, const Vector& weights)
      : CycleRule(curve, direction, weights, 5e-3), curve_(curve), weights_(weights) {}

  [[nodiscard]] std::optional<End> end_after(const Sample& from, const Sample& to) override;

 private:
  CycleCurve& curve_;
  const Vector& weights_;
  double unsettled_period_ = infinity;  ///< At the last sample at which the parameters still moved.
};

/// The start of the curve of this type through an approximate special orbit. The parameter with the position
/// `held` keeps its value, unless the curve runs along its axis.
Outcome<Start> start_of_plane_curve(const Problem& problem, const TransformedOrbit& guess, PointType type,
                                    Index held, const std::shared_ptr<const EndPoints>& end_points = {});

/// The same on a given curve of cycles.
Outcome<Start> start_through(const std::shared_ptr<PlaneCurve>& curve, const Orbit& guess, Index held);

/// The curve of loops that no boundary-value problem describes, since they pass a point at which the rates
/// are singular, or since each of their parts persists within an invariant plane. Cycles stand in for them,
/// of a period so long that it no longer matters.
[[nodiscard]] std::shared_ptr<PlaneCurve> long_cycle_curve(const Problem& problem,
                                                           const LogTransform& transform,
                                                           std::shared_ptr<const EndPoints> end_points);

}  // namespace arcfold
