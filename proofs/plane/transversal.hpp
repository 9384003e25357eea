#pragma once

#include "proofs/flow/cycles.hpp"
#include "proofs/plane/basins.hpp"

namespace arcfold::proofs {

/// The part of the plane in which cycles are counted, in the coordinates of one chart.
struct Region {
  const Chart& chart;
  Box box;
  std::vector<LyapunovEllipse> ellipses;  ///< One for each node and focus in the box.
  std::vector<const ProvedCycle*> cycles;
};

/// A cycle that is proved to exist, and is none of the known ones.
struct UnlistedCycle {
  Box states;           ///< It passes through these.
  double period = 0.0;  ///< Approximate.
  int direction = 1;    ///< That of the time in which it attracts.
};

/// Proves that no cycle in the region surrounds the centre of this ellipse, other than the known ones, or
/// returns one that does. It also rules out a loop of saddles that orbits spiral toward.
///
/// Such a cycle crosses every half-line from the equilibrium, and crosses a transversal one only once. The
/// half-line is covered by segments, each with one of these proofs:
///
/// - Its orbits return to it displaced. Then no cycle crosses between a point and its return either.
/// - The integral of the divergence has one sign, so that it holds at most one cycle.
/// - Its orbits tend to an equilibrium.
/// - Its orbits leave the box or die out. No cycle in the box surrounds them, so the rest needs no proof.
[[nodiscard]] Outcome<std::optional<UnlistedCycle>> search_transversal(const Region& region,
                                                                       const LyapunovEllipse& ellipse,
                                                                       Effort& effort);

}  // namespace arcfold::proofs
