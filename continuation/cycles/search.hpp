#pragma once

#include "continuation/collocation/single_cycle.hpp"

namespace arcfold {

/// Approximate cycles at fixed parameter values, and how they were sought.
struct CycleSearch {
  std::vector<TransformedOrbit> guesses;
  std::vector<std::string> notes;
  CyclesSought sought = CyclesSought::all;
};

/// Scans the return map around each equilibrium in the plane. In more dimensions, simulates from the start
/// states and from beside the unstable equilibria. `parameters` are the values of the free ones.
[[nodiscard]] CycleSearch search_for_cycles(const Problem& problem, const Vector& parameters,
                                            const std::vector<Vector>& equilibria, int samples = 48);

/// Corrects a guess to full accuracy.
Outcome<Cycle> confirm_cycle(const Problem& problem, TransformedOrbit guess);

/// Those of the cycles that lie within the box, each once, innermost first.
[[nodiscard]] std::vector<Cycle> distinct_cycles(const Problem& problem, std::vector<Cycle> cycles);

/// Both of these for all the guesses of a search. It logs a doubt for each that fails or is inaccurate.
[[nodiscard]] std::vector<Cycle> confirm_cycles(const Problem& problem,
                                                const std::vector<TransformedOrbit>& guesses);

}  // namespace arcfold
