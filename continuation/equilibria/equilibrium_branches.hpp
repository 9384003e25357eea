#pragma once

#include "continuation/engine/explorer.hpp"
#include "continuation/points/branch_point.hpp"

namespace arcfold {

/// Searches a one-parameter problem for equilibria, and adds the branches through them and through their
/// branch points. In a large model it goes through only so many `generations` of branch points. Calibrates
/// the problem's scales.
void trace_equilibrium_branches(Problem& problem, DiagramBuilder& diagram, int generations = 0);

/// The seed of the branch for which these are guesses.
[[nodiscard]] Seed seed_of_branch(const Problem& problem, const DiagramBuilder& diagram,
                                  std::vector<Departure> guesses);

}  // namespace arcfold
