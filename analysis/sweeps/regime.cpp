#include "analysis/sweeps/regime.hpp"

#include <algorithm>

#include "core/field/field.hpp"
#include "results/labels.hpp"
#include "results/lookup.hpp"

namespace arcfold::sweeps {
namespace {

/// Whether it is left open if an equilibrium or a cycle attracts.
bool is_undecided(Stability stability) {
  return stability == Stability::neutral || stability == Stability::unknown;
}

RegimeKind regime_at(const Problem& problem, const Equilibrium& attractor) {
  bool has_populations = false;
  bool lacks_one = false;
  for (Index i = 0; i < std::ssize(attractor.state); ++i) {
    if (problem.lower()[i] >= 0 || problem.system().plane(i) != Plane::crossed) {
      const double value = attractor.state[i].value;
      // Without a proof, rounding can leave a trace of a state that should be zero.
      const double trace = attractor.proved ? 0.0 : 1e-14 * problem.scale(i, 0.0);
      if (value < -trace) {
        return RegimeKind::steady;
      }
      has_populations = true;
      lacks_one = lacks_one || value <= trace;
    }
  }
  if (!has_populations) {
    return RegimeKind::steady;
  }
  return lacks_one ? RegimeKind::extinction : RegimeKind::coexistence;
}

/// By index theory a cycle in the plane surrounds an equilibrium that is no saddle, and so one that is
/// not on the edge of the box.
bool may_be_surrounded(const Problem& problem, const Equilibrium& equilibrium) {
  for (Index i = 0; i < std::ssize(equilibrium.state); ++i) {
    if (problem.margin(i, equilibrium.state[i].value) <= 0) {
      return false;
    }
  }
  return kind_of(equilibrium) != EquilibriumKind::saddle;
}

/// Whether some population still falls once it is zero, as under a constant harvest, wherever the others are.
bool is_driven_through_zero(const Problem& problem) {
  constexpr Index points = 16;
  Field<double> field(problem.system().plain());
  Vector rates;
  for (Index i = 0; i < problem.states(); ++i) {
    bool falls = problem.lower()[i] == 0;
    for (Index k = 0; k < points && falls; ++k) {
      const Vector shares = (scattered(problem.states(), k).array() + 1) / 2;
      Vector u = problem.lower() + shares.cwiseProduct(problem.upper() - problem.lower());
      u = u.array().isFinite().select(u, problem.starts().front());
      u[i] = 0.0;
      field.rates(u, rates);
      falls = rates[i] < 0;
    }
    if (falls) {
      return true;
    }
  }
  return false;
}

bool rules_out_other_attractors(const Problem& problem, const Result& result) {
  const Index dimension = problem.states() - problem.conservation().size();
  if (dimension != 2) {
    return dimension < 2;
  }
  return (result.cycles_sought == CyclesSought::all && problem.states() == 2 &&
          result.doubts_about(Subject::cycles).empty()) ||
         std::ranges::none_of(result.equilibria,
                              [&](const Equilibrium& each) { return may_be_surrounded(problem, each); });
}

}  // namespace

RegimeKind regime_of(const Problem& problem, const Result& result) {
  const auto cycles = std::ranges::count(result.cycles, Stability::stable, &Cycle::stability);
  if (std::ranges::count_if(result.equilibria, is_stable) + cycles > 1) {
    return RegimeKind::bistability;
  }
  if (cycles == 1) {
    return RegimeKind::oscillation;
  }
  if (std::ranges::any_of(result.equilibria, is_undecided, &Equilibrium::stability) ||
      std::ranges::any_of(result.cycles, is_undecided, &Cycle::stability)) {
    return RegimeKind::unknown;
  }
  if (const auto stable = std::ranges::find_if(result.equilibria, is_stable);
      stable != result.equilibria.end()) {
    return regime_at(problem, *stable);
  }
  if (result.complete && rules_out_other_attractors(problem, result)) {
    return is_driven_through_zero(problem) ? RegimeKind::extinction : RegimeKind::escape;
  }
  return result.complete || !result.equilibria.empty() ? RegimeKind::unstable : RegimeKind::unknown;
}

}  // namespace arcfold::sweeps
