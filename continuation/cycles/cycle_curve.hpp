#pragma once

#include "continuation/collocation/moving_mesh.hpp"
#include "continuation/collocation/orbit_points.hpp"
#include "continuation/cycles/births.hpp"
#include "continuation/engine/explorer.hpp"

namespace arcfold {

/// The `PointIdentity::solution` of a special point of cycles.
struct SpecialCycle {
  LogTransform transform;
  Sample sample;
  bool has_family = true;     ///< False if the family that it lies on may not have been traced.
  bool is_near_loop = false;  ///< It is one of the endless points on a family that winds toward a loop.
};

/// What curves of cycles share: collocation on an adaptive mesh, their columns and their bounds.
///
/// A place holds the varied parameters, the period, and each state's least and greatest value. The unknowns
/// of a sample are those of a `MovingMesh` where one suits its mesh. A derived curve linearises and evaluates
/// at rest.
class CycleCurve : public Curve, protected Linearisation {
 public:
  /// The first tests: a multiplier at 1, and at -1. The logarithms of the moduli follow.
  static constexpr Index fold_test = 0;
  static constexpr Index flip_test = 1;
  static constexpr Index first_modulus = 2;

  CycleCurve(const Problem& problem, const LogTransform& transform, const MeshGoal& goal,
             std::shared_ptr<const BoundaryConditions> conditions = {})
      : Curve(problem), collocation_(problem, transform, std::move(conditions)), goal_(goal) {}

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
  /// The same sample, with its u and its tangent on a mesh that does not move.
  [[nodiscard]] Sample at_rest(Sample sample);
  /// The orbit of a sample as the collocation takes it, given the sample's own weights. It is valid until the
  /// next call.
  [[nodiscard]] WeighedOrbit weighed(const Sample& sample, const Vector& weights);
  /// Whether the multiplier 1 of this cycle is that of a fold. It is that of a branch point if the parameters
  /// act on its mode by no more than `least`, in the sense of `Variations::drive`.
  Outcome<bool> is_fold(const Sample& sample, double least = 1e-3);
  /// `Sample::amplitude`.
  [[nodiscard]] double amplitude(const WeighedOrbit& orbit);

  [[nodiscard]] StepControl control() const override;
  void weigh(const Sample& near, Vector& weights) final;
  Outcome<Linearisation*> linearise(const Sample& at, const Vector& normal, const Vector& weights) final;
  [[nodiscard]] bool moves(const Sample& sample) const final;
  void transfer(Sample& sample, const Sample& other) override;
  [[nodiscard]] bool has_free_phase() const override { return true; }

  [[nodiscard]] std::vector<std::string> column_names() const override;
  [[nodiscard]] Vector place_scale(const Vector& place) const override;
  End end_at_margin(Index k, Sample& sample) const override;

  /// Adds the means of the states, and the ranges of the outputs.
  void add_details(const Sample& sample, Branch& branch, Table& last_columns) override;
  void write_quantities(const Sample& sample, std::vector<double>& values) override;
  Outcome<SpecialPoint> describe_sample(const Sample& sample, PointType type) override;
  /// The bifurcation of this type at a sample, with its normal form. Two are one within the `accuracy`.
  Outcome<SpecialPointOnPath> bifurcation_at(const PathPoint& where, PointType type, double accuracy);

  /// This margin is left at 1, for the derived curve.
  static constexpr Index own_margin = 0;

 protected:
  virtual Outcome<Linearisation*> linearise_at_rest(const Sample& at, const Vector& normal,
                                                    const Vector& weights) = 0;
  /// A polynomial that holds a kink has no slope by which its points could move.
  [[nodiscard]] virtual bool may_move() const { return problem().system().is_smooth(); }

  /// Gives a row of a branch of kind "cycle" its coarse orbit.
  void add_orbit(const Sample& sample, Branch& branch);
  /// Fills the amplitude and the place of a sample, and then its margins.
  ///@{
  void write_place(Sample& sample);
  void write_margins(Sample& sample) const;
  ///@}
  [[nodiscard]] Index minimum_column(Index state) const { return problem().parameters() + 1 + 2 * state; }

  /// The product over the multipliers of (mu - `target`) / (1 + |mu|), for a target of 1 or -1.
  [[nodiscard]] static double resonance(const std::vector<Complex>& logarithms, double target);

  /// Newton's method with steps of limited length, for a guess that is too rough for the corrector. No step
  /// changes the functional `normal`, or is longer than `reach` or than 0.3 of the amplitude.
  Outcome<> approach(Sample& sample, const Vector& normal, double reach = infinity);
  /// Begins a linearisation, for a curve that makes its borders from the result.
  Outcome<> condense(const Sample& at, const Vector& weights);
  /// Linearises the collocation equations with these borders.
  Outcome<Linearisation*> linearise_with(const Sample& at, const Vector& weights,
                                         std::span<const Vector* const> borders);
  /// Those of the present linearisation.
  [[nodiscard]] const Vector& weights() const { return *weights_; }
  void newton_step(Vector& step) override;
  void tangent(Vector& tangent) override { collocation_.null_vector(0, tangent); }
  void evaluate(Sample& sample, Detail detail) override;
  void remove_free_part(Vector& change) const override { collocation_.remove_free_part(change); }

 private:
  /// The linearisation of a sample on a moving mesh, from that at rest.
  class Moving final : public Linearisation {
   public:
    explicit Moving(CycleCurve& curve) : curve_(curve) {}

    Outcome<Linearisation*> linearise(const Sample& at, const Vector& normal, const Vector& weights);
    void newton_step(Vector& step) override;
    void tangent(Vector& tangent) override;
    void evaluate(Sample& sample, Detail detail) override;
    void remove_free_part(Vector& change) const override { mesh_.shorten(change); }

   private:
    CycleCurve& curve_;
    MovingMesh mesh_;
    Sample rest_;
    Vector rest_weights_;
    Vector normal_;
    const Vector* weights_ = nullptr;
    double period_error_ = 0.0;  ///< What the sample's log T lacks of that of its durations.
  };

  double set_in_motion(Sample& sample, const Vector& stretches = {});
  void move_if_it_pays(Sample& sample);

  static constexpr Index box_margin = 1;
  static constexpr Index growth_margin = 2;
  static constexpr Index extinction_margin = 3;
  static constexpr Index depth_margin = 4;
  static constexpr Index first_range = 5;

  [[nodiscard]] Orbit aligned(const Sample& sample);
  [[nodiscard]] std::vector<CycleRange> ranges(const Sample& sample);

  Collocation collocation_;
  MeshGoal goal_;
  std::optional<Outputs> outputs_;
  const Vector* weights_ = nullptr;
  double last_step_ = 0.0;  ///< How far the present linearisation is from the point that it leads to.
  std::vector<Complex> multipliers_;
  Moving moving_{*this};
  Sample rest_;  ///< For `weighed`.
  Vector rest_weights_;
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
  [[nodiscard]] bool admits(const Sample& from, const Sample& to) override;
  [[nodiscard]] std::optional<End> end_after(const Sample& from, const Sample& to) override;

 protected:
  [[nodiscard]] double mesh_error() const { return error_; }

 private:
  [[nodiscard]] bool is_outgrowing_mesh() const;
  [[nodiscard]] bool passes_half_period(const Sample& from, const Sample& to);

  CycleCurve& curve_;
  const Vector& weights_;
  int direction_;
  double least_amplitude_;
  double error_ = 0.0;          ///< Of the orbit that was assessed last.
  double distance_ = infinity;  ///< Along the curve, since then.
  int steps_ = 0;
  int unresolved_steps_ = 0;
  Sample nudged_;
};

/// The start of a curve of cycles at a Hopf point, from the first of these sizes at which it can be
/// corrected. If the cycles that are born there have a known number of `unstable` multipliers and that one
/// has not, a special point lies before it, and smaller ones are tried.
template <class CurveFor>
Outcome<std::vector<Start>> start_at_hopf(const Problem& problem, const Singularity& hopf,
                                          std::array<double, 3> sizes, const CurveFor& curve_for,
                                          std::optional<Index> unstable = {}) {
  const auto start_of_size = [&](double size) -> Outcome<Start> {
    const Birth birth = birth_at_hopf(problem, hopf, size);
    const std::shared_ptr<CycleCurve> curve = curve_for(birth.guess.transform);
    auto sample = curve->sample_at(birth.guess.orbit, birth.direction);
    return sample ? Outcome(Start{curve, std::move(*sample), End::at(PointType::hopf)}) : sample.failure();
  };
  const auto is_first = [&](const Outcome<Start>& start) {
    return start && (!unstable || (start->sample.modes.unstable <= *unstable &&
                                   *unstable <= start->sample.modes.unstable + start->sample.modes.neutral));
  };
  Outcome<Start> start = Failure{};
  for (const double size : sizes) {
    start = start ? start : start_of_size(size);
  }
  for (const double size : {2e-4, 2e-5}) {
    if (const Outcome<Start> smaller = start && !is_first(start) ? start_of_size(size) : Failure{};
        is_first(smaller)) {
      start = smaller;
    }
  }
  return start ? Outcome(std::vector{*start}) : start.failure();
}

}  // namespace arcfold
