#pragma once

#include "continuation/collocation/collocation.hpp"
#include "continuation/engine/curve.hpp"

namespace arcfold {

/// What curves of cycles share: collocation on an adaptive mesh, their columns, the box, and the ends at
/// which a cycle shrinks to a point or folds onto one of half its period.
class CycleCurve : public Curve {
 public:
  CycleCurve(const Problem& problem, const LogTransform& transform, const MeshGoal& goal)
      : collocation_(problem, transform), goal_(goal) {}

  [[nodiscard]] const Problem& problem() const { return collocation_.problem(); }
  [[nodiscard]] Collocation& collocation() { return collocation_; }

  /// Tracing can accept a point one Newton step sooner than locating can.
  void set_precise(bool precise) { precise_ = precise; }

  void limit_steps(double longest) { longest_step_ = longest; }

  /// The sample near an orbit, with its tangent along `direction`, which may be empty.
  [[nodiscard]] std::optional<Sample> start(const Orbit& orbit, const Vector& direction, double reach);

  /// The orbit of a sample, and its report.
  ///@{
  [[nodiscard]] Orbit orbit(const Sample& sample) const;
  [[nodiscard]] Cycle report(const Sample& sample);
  ///@}

  /// A sample that stands for an equilibrium, as a cycle of no size, at the end of a branch.
  [[nodiscard]] Sample point_orbit(const Vector& equilibrium, const Spectrum& eigenvalues,
                                   double period) const;

  [[nodiscard]] std::vector<std::string> column_names() const override;
  [[nodiscard]] StepControl control() const override;
  void weigh(const Vector& u, Vector& weights) override;
  [[nodiscard]] Vector place_scale(const Vector& row) const override;
  void examine(Sample& sample) override;
  BranchEnd reach_margin(Index k, Sample& sample) const override;
  [[nodiscard]] bool has_free_phase() const override { return true; }
  void remove_phase(Vector& change) const override { collocation_.remove_phase(change); }
  [[nodiscard]] bool is_spent() override {
    return !problem().monitor().has_budget() || !problem().monitor().proceed("special points");
  }
  void enter(const Sample& sample, bool adapt) override;
  void express(Sample& sample) override;
  [[nodiscard]] double step_limit(const Sample& sample, int direction) override;
  std::optional<BranchEnd> ends_at(const Sample& from, const Sample& to) override;

 protected:
  /// The first tests: a multiplier at 1, and at -1. The logarithms of the moduli follow.
  static constexpr Index fold_test = 0;
  static constexpr Index flip_test = 1;

  /// The product over the multipliers of (mu - `target`) / (1 + |mu|), for a target of 1 or -1.
  [[nodiscard]] static double resonance(const std::vector<Complex>& logarithms, double target);

  /// The size below which a shrinking cycle has reached its end.
  [[nodiscard]] virtual double least_size() const { return 1e-3; }

  /// Tells `examine` how far its linearisation is from the final point.
  void note_step(const Vector& step) { last_step_ = step.cwiseProduct(collocation_.weights()).norm(); }

 private:
  void write_margins(Sample& sample) const;
  /// The amplitude, or how far the orbit is from repeating itself after half its period, if that is less.
  [[nodiscard]] double size(const Vector& u);

  Collocation collocation_;
  MeshGoal goal_;
  bool precise_ = true;
  double longest_step_ = 0.05;
  double last_step_ = 0.0;
  double last_size_ = 0.0;
  int steps_on_mesh_ = 0;
  int unresolved_steps_ = 0;
  Vector nudged_;
  std::vector<Complex> multipliers_;
};

}  // namespace arcfold
