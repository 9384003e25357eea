#pragma once

#include "continuation/populations/extinction.hpp"
#include "core/solvers/integrator.hpp"
#include "results/labels.hpp"

namespace arcfold {

/// Watches a simulation for populations that die out. It borrows the problem.
class DyingOut {
 public:
  /// The moment from which some states are to be held at 0, since the equations cannot be followed further or
  /// no longer describe a population.
  struct Loss {
    double time;
    Vector u;  ///< At a singular point the lost states are tiny, so that the other rates keep their values.
    StateSet lost;
  };

  /// The `system` has the time as its last input if its rates use that.
  DyingOut(const Problem& problem, const System& system, double until);

  /// Looks at the step that the integrator has just taken, or has failed to take.
  [[nodiscard]] std::optional<Loss> examine(Integrator& integrator, bool has_failed);

  /// The same for an iterate of a map, in which it sets the states that have died out to 0.
  void examine_iterate(double time, Vector& u);

  /// A sentence for each state that has passed its bound 0 without dying out.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// A clause for the message of a failure at u, if a state that is not known to be a population has fallen
  /// through zero. Otherwise it is empty.
  [[nodiscard]] std::string hint(const Vector& u);

  /// All that has died out by the last state u, or is on its way into a singular point there.
  [[nodiscard]] std::vector<Extinction> finish(const Vector& u) &&;

 private:
  [[nodiscard]] bool is_driven_through_zero(Index i);
  void release_recovering_states(const Vector& u);
  [[nodiscard]] std::optional<SingularPoint> singular_point_at(const Vector& u);
  void note(ExtinctionKind kind, const StateSet& lost, std::optional<double> time, const Vector& point = {});

  const Problem& problem_;
  Field<double> rates_;
  double until_;
  StateSet bounded_;  ///< The states that the box bounds by 0, and that could cross it.
  StateSet rooted_;   ///< Those that can reach their invariant planes in finite time.
  StateSet held_;
  std::optional<std::vector<SingularPoint>> singular_;
  std::vector<Extinction> extinctions_;
  std::vector<std::string> notes_;
};

/// The model in which these states do not change.
[[nodiscard]] Model with_states_held(const Model& model, const StateSet& held);

}  // namespace arcfold
