#pragma once

#include "continuation/equilibrium_search/search.hpp"

namespace arcfold {

/// An equilibrium of a problem without varied parameters.
struct Classified {
  Vector u;
  Equilibrium equilibrium;
};

/// The distinct equilibria of a census, ordered by their states, each with its kind.
[[nodiscard]] std::vector<Classified> classify_equilibria(const Problem& problem,
                                                          const EquilibriumSearch& search,
                                                          std::vector<std::string>& warnings);

/// "saddle", "stable focus" and so on, from the number of unstable eigenvalues and whether any is complex.
[[nodiscard]] std::string hyperbolic_kind(Index unstable, Index dimension, bool turns);

/// Warns if the result has neither an equilibrium nor a proof that there is none.
void warn_if_none_found(Result& result);

}  // namespace arcfold
