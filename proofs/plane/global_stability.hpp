#pragma once

#include "proofs/plane/count.hpp"

namespace arcfold::proofs {

/// A proved answer, with the argument for it as a clause.
struct Decision {
  bool holds = false;
  std::string argument{};
};

/// What is already proved of a planar model.
struct PlanarFacts {
  const Equations& equations;
  Box box;
  Vector scale;
  std::vector<Box> equilibria{};
  std::vector<ProvedCycle> cycles{};
  bool has_total = false;  ///< Whether only the starts that have a conserved total are meant.
};

/// Decides whether every orbit that starts in the box, off the invariant planes, tends to the equilibrium.
[[nodiscard]] Outcome<Decision> decide_global_stability(const PlanarFacts& facts, const Box& equilibrium,
                                                        Effort& effort);

}  // namespace arcfold::proofs
