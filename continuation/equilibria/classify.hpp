#pragma once

#include "continuation/engine/stability.hpp"
#include "continuation/equilibrium_search/search.hpp"

namespace arcfold {

/// An equilibrium of a problem without varied parameters.
struct Classified {
  Vector u;
  Equilibrium equilibrium;
};

/// The distinct equilibria of a search, ordered by their states, each with its kind.
[[nodiscard]] std::vector<Classified> classify_equilibria(const Problem& problem,
                                                          const EquilibriumSearch& search);

/// An equilibrium with its kind and stability, from the count of its modes and whether any of them is
/// complex. The `spectrum` may list only the leading ones of the model's `dimension`.
[[nodiscard]] Equilibrium describe_equilibrium(const Problem& problem, const Vector& u, Spectrum spectrum,
                                               const ModeCount& modes, Index dimension, bool turns);

}  // namespace arcfold
