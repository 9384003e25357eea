#pragma once

#include "continuation/cycles/families.hpp"

namespace arcfold {

/// Approximate cycles at fixed parameter values, and how they were sought.
struct CycleSearch {
  std::vector<TransformedOrbit> guesses;
  std::vector<std::string> notes;
  std::vector<std::string> doubts;  ///< Why a cycle may be missing.
  CyclesSought sought = CyclesSought::all;
};

/// Scans the return map around each equilibrium in the plane. In more dimensions, simulates from the start
/// states and from beside the unstable equilibria. `parameters` are the values of the free ones.
[[nodiscard]] CycleSearch search_for_cycles(const Problem& problem, const Vector& parameters,
                                            const std::vector<Vector>& equilibria, int samples = 48);

/// Corrects the guesses to full accuracy, and reports the distinct cycles within the box, innermost first.
[[nodiscard]] std::vector<Cycle> confirm_cycles(const Problem& problem, std::vector<TransformedOrbit> guesses,
                                                std::vector<std::string>& warnings);

/// Whether the diagram has families of cycles, each traced to its ends. With more than two states nothing
/// else leads to unstable cycles.
[[nodiscard]] bool has_whole_families(const Result& diagram);

/// Traces every family of a one-parameter diagram: from its Hopf points, through the cycles that a search
/// finds at `probes` values across the range, and from the special points of those.
void trace_cycle_families(const Problem& problem, DiagramBuilder& builder, CycleFamilies& families,
                          int probes);

}  // namespace arcfold
