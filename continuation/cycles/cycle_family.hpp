#pragma once

#include "continuation/cycles/cycle_curve.hpp"
#include "continuation/cycles/long_period.hpp"

namespace arcfold {

/// A family of cycles, as one parameter varies.
class CycleFamily : public CycleCurve {
 public:
  CycleFamily(const Problem& problem, const LogTransform& transform, const MeshGoal& goal = {})
      : CycleCurve(problem, transform, goal) {}

  /// The type of special point that a zero of test k is, if the sample there confirms one. A multiplier at 1
  /// is given as a fold, which only the turning of the branch can tell from a branch point.
  [[nodiscard]] static std::optional<PointType> meaning(Index k, const Sample& sample);

  /// How the parameter follows the period from one sample to the next.
  [[nodiscard]] PeriodTrend trend(const Sample& from, const Sample& to) const;

  [[nodiscard]] std::string_view kind() const override { return "cycle"; }
  bool linearise(const Vector& u, const Vector& normal) override;
  void newton_step(Vector& step) override;
  void tangent(Vector& tangent) override { collocation().null_vector(0, tangent); }
  std::optional<BranchEnd> ends_at(const Sample& from, const Sample& to) override;
  [[nodiscard]] Index count_neutral(const Sample& sample) const override;

 private:
  double least_period_ = infinity;
  int flat_steps_ = 0;
};

}  // namespace arcfold
