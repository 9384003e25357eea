#pragma once

#include "arcfold/result.hpp"
#include "proofs/flow/flow.hpp"

namespace arcfold::proofs {

/// A periodic orbit that is proved to exist, and to be the only one through `point` with a period near this.
struct ProvedCycle {
  Chart chart;
  Box point;               ///< In the chart's coordinates.
  Interval period;         ///< The least one.
  Interval multiplier;     ///< The largest modulus of a nontrivial one.
  bool is_in_box = false;  ///< Whether all of it is proved to lie in the box.
  int direction = 1;       ///< -1 if it was followed backward in time, which a repelling cycle is.
};

/// Proves the cycle that a computed one approximates.
[[nodiscard]] Outcome<ProvedCycle> enclose_cycle(const Equations& equations, const Cycle& cycle,
                                                 const Box& box, const Vector& scale, Effort& effort);

}  // namespace arcfold::proofs
