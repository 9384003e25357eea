#pragma once

#include "continuation/collocation/orbit_points.hpp"
#include "continuation/cycles/births.hpp"
#include "continuation/engine/explorer.hpp"

namespace arcfold {

/// What curves of cycles share: collocation on an adaptive mesh, their columns and their bounds.
///
/// A place holds the varied parameters, the period, and each state's least and greatest value.
class CycleCurve : public Curve, protected Linearisation {
 public:
  /// The first tests: a multiplier at 1, and at -1. The logarithms of the moduli follow.
  static constexpr Index fold_test = 0;
  static constexpr Index flip_test = 1;
  static constexpr Index first_modulus = 2;

  CycleCurve(const Problem& problem, const LogTransform& transform, const MeshGoal& goal)
      : Curve(problem), collocation_(problem, transform), goal_(goal) {}

  [[nodiscard]] Collocation& collocation() { return collocation_; }
  [[nodiscard]] const LogTransform& transform() const { return collocation_.transform(); }
  [[nodiscard]] const MeshGoal& goal() const { return goal_; }

  /// The entries of a sample's place.
  ///@{
  [[nodiscard]] double period(const Sample& sample) const { return sample.place[problem().parameters()]; }
  void set_period(Sample& sample, double period) const { sample.place[problem().parameters()] = period; }
  /// The middle of the orbit's extent, as u = (states, varied parameters).
  [[nodiscard]] Vector centre(const Sample& sample) const;
  ///@}

  /// The sample near an orbit, on a mesh that suits it, with its tangent along `direction`.
  Outcome<Sample> sample_at(const Orbit& orbit, const Vector& direction);
  [[nodiscard]] TransformedOrbit orbit(const Sample& sample) const;
  /// A sample that stands for an equilibrium, as a cycle of no size, at the end of a branch.
  [[nodiscard]] Sample point_orbit(const Vector& equilibrium, const Spectrum& eigenvalues,
                                   double period) const;
  /// `Sample::amplitude`.
  [[nodiscard]] double amplitude(const WeighedOrbit& orbit);

  [[nodiscard]] StepControl control() const override;
  void weigh(const Sample& near, Vector& weights) override { collocation_.weigh(near.mesh, near.u, weights); }
  void transfer(Sample& sample, const Vector& mesh) override;
  [[nodiscard]] bool has_free_phase() const override { return true; }

  [[nodiscard]] std::vector<std::string> column_names() const override;
  [[nodiscard]] Vector place_scale(const Vector& place) const override;
  End end_at_margin(Index k, Sample& sample) const override;

  /// Adds the means of the states, and the ranges of the outputs.
  void add_details(const Sample& sample, Branch& branch, Table& last_columns) override;
  void write_quantities(const Sample& sample, std::vector<double>& values) override;
  Outcome<SpecialPoint> describe_sample(const Sample& sample, PointType type) override;

 protected:
  /// This margin is left at 1, for the derived curve.
  static constexpr Index own_margin = 0;

  /// Gives a row of a branch of kind "cycle" its coarse orbit.
  void add_orbit(const Sample& sample, Branch& branch) const {
    shorten_digits(
        branch.orbits.emplace_back(orbit_table(problem(), transform(), orbit(sample).orbit, 2e-3)));
  }

  /// The product over the multipliers of (mu - `target`) / (1 + |mu|), for a target of 1 or -1.
  [[nodiscard]] static double resonance(const std::vector<Complex>& logarithms, double target);

  /// Linearises the collocation equations with these borders.
  Outcome<Linearisation*> linearise_with(const Sample& at, const Vector& weights,
                                         std::span<const Vector* const> borders);
  /// Those of the present linearisation.
  [[nodiscard]] const Vector& weights() const { return *weights_; }
  void newton_step(Vector& step) override;
  void tangent(Vector& tangent) override { collocation_.null_vector(0, tangent); }
  void evaluate(Sample& sample, Detail detail) override;
  void remove_free_part(Vector& change) const override { collocation_.remove_phase(change); }

 private:
  static constexpr Index box_margin = 1;
  static constexpr Index growth_margin = 2;
  static constexpr Index extinction_margin = 3;
  static constexpr Index first_range = 4;

  [[nodiscard]] Index minimum_column(Index state) const { return problem().parameters() + 1 + 2 * state; }
  void write_margins(Sample& sample) const;
  [[nodiscard]] std::vector<CycleRange> ranges(const Sample& sample);

  Collocation collocation_;
  MeshGoal goal_;
  std::optional<Outputs> outputs_;
  const Vector* weights_ = nullptr;
  double last_step_ = 0.0;  ///< How far the present linearisation is from the point that it leads to.
  std::vector<Complex> multipliers_;
};

/// The rules that all curves of cycles follow: they adapt the mesh, and end where the cycle shrinks to a
/// point or folds onto one of half its period.
class CycleRule : public StepRule {
 public:
  /// A shrinking cycle has reached its end below the `least_amplitude`.
  CycleRule(CycleCurve& curve, int direction, const Vector& weights, double least_amplitude)
      : curve_(curve), weights_(weights), direction_(direction), least_amplitude_(least_amplitude) {}

  [[nodiscard]] std::optional<Vector> better_mesh(const Sample& from) override;
  [[nodiscard]] double longest_step(const Sample& from) override;
  [[nodiscard]] std::optional<End> end_after(const Sample& from, const Sample& to) override;

 private:
  CycleCurve& curve_;
  const Vector& weights_;
  int direction_;
  double least_amplitude_;
  double error_ = 0.0;  ///< Of the orbit that was assessed last.
  int steps_ = 0;
  int unresolved_steps_ = 0;
  Vector nudged_;
};

/// The start of a curve of cycles at a Hopf point, from the first of these sizes at which it can be
/// corrected.
template <class CurveFor>
Outcome<std::vector<Start>> start_at_hopf(const Problem& problem, const Singularity& hopf,
                                          std::array<double, 3> sizes, const CurveFor& curve_for) {
  Failure failure;
  for (const double size : sizes) {
    const Birth birth = birth_at_hopf(problem, hopf, size);
    const std::shared_ptr<CycleCurve> curve = curve_for(birth.guess.transform);
    auto sample = curve->sample_at(birth.guess.orbit, birth.direction);
    if (sample) {
      return std::vector<Start>{{curve, std::move(*sample), End::at(PointType::hopf)}};
    }
    failure = sample.failure();
  }
  return failure;
}

}  // namespace arcfold
