#pragma once

#include "continuation/cycles/cycle_curve.hpp"
#include "continuation/cycles/long_period.hpp"

namespace arcfold {

/// A family of cycles, as one parameter varies.
class CycleFamily : public CycleCurve {
 public:
  /// A family is followed until its period is this many times its least.
  static constexpr double most_growth_of_period = 1e4;

  CycleFamily(const Problem& problem, const LogTransform& transform,
              const MeshGoal& goal = {.most_at_tolerance = 100})
      : CycleCurve(problem, transform, goal) {}

  /// The sample at an approximate cycle, corrected at its own parameter value.
  Outcome<Sample> sample_through(Orbit guess);
  /// The sample a short step from an approximate fold. A closed family that began on the fold itself would
  /// not be seen to pass it.
  Outcome<Sample> sample_beside_fold(const Orbit& guess);

  /// The sample of a new family that a birth leads to. Where several families begin together, the birth may
  /// lie between them.
  Outcome<Sample> sample_from(const Birth& birth);

  /// The special point of this type that a few steps along the family from a cycle find nearest to it.
  Outcome<SpecialPointOnPath> special_point_near(Orbit guess, PointType type);

  /// How far the errors of the mesh can move the parameter from one sample to the next.
  [[nodiscard]] double parameter_noise(const Sample& sample) const;

  /// How the parameter follows the period from one sample to the next.
  [[nodiscard]] PeriodTrend trend(const Sample& from, const Sample& to) const;

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<CycleFamily>(problem, transform(), goal());
  }
  [[nodiscard]] std::unique_ptr<StepRule> new_rule(int direction, const Vector& weights) override;
  [[nodiscard]] CurveDoubts doubt_codes() const override {
    return {DoubtCode::family_stalled, DoubtCode::cycle_point_missed, DoubtCode::cycle_inaccurate};
  }
  [[nodiscard]] bool is_comparable(const Curve& other) const override;

  Outcome<Linearisation*> linearise_at_rest(const Sample& at, const Vector& normal,
                                            const Vector& weights) override {
    return linearise_with(at, weights, std::array{&normal});
  }
  [[nodiscard]] bool may_dip(Index test, const Path::View& tests) const override;
  [[nodiscard]] bool is_worth_locating(Index test, const Path& path, Index i) const override;
  [[nodiscard]] double log_of_divisor(Index test, const Path::View& tests) const override;
  [[nodiscard]] Findings find_special_points(Trace& trace) override;

  [[nodiscard]] std::string_view kind() const override { return label(BranchKind::cycle); }
  /// Also gives each row a coarse orbit.
  void add_details(const Sample& sample, Branch& branch, Table& last_columns) override;
  /// Counts again on the rows where the family cannot be told from a continuum at one parameter value: all of
  /// them if it is vertical, and else those beside a degenerate Hopf point.
  void recount(const Trace& trace, const Branch& branch, std::vector<ModeCount>& modes) const override;

 private:
  /// Adds the special point at which a family ends, if there is one. It may say more exactly why it ends.
  void add_points_at_end(Trace& trace, Index side, std::vector<SpecialPointOnPath>& points);
};

}  // namespace arcfold
