#pragma once

#include "continuation/equilibrium_search/search.hpp"

namespace arcfold {

/// One equilibrium, which the search may have found several times.
struct DistinctEquilibrium {
  FoundEquilibrium find;
  Box box;              ///< Its enclosure, or without a proof an estimate of one.
  bool proved = false;  ///< The box holds exactly one equilibrium, on whichever face.
};

/// The equilibria of a search at fixed parameters, each once. Two roots with proofs count as one only if
/// their enclosures meet, and then the one is proved only if the enclosures show that they are the same.
[[nodiscard]] std::vector<DistinctEquilibrium> distinct_equilibria(const Problem& problem,
                                                                   const EquilibriumSearch& search);

}  // namespace arcfold
