#pragma once

#include "continuation/equilibrium_search/search.hpp"

namespace arcfold {

/// Takes the usual size of each state from the equilibria found. Without bounds, the sizes so far stand
/// unless the equilibria are far smaller.
void calibrate_on_equilibria(Problem& problem, const std::vector<FoundEquilibrium>& equilibria);

/// With one varied parameter, lowers the usual size of a state in which branches run side by side far below
/// it, as an Allee threshold does beside the axis. Larger values lose nothing, since a scale grows with its
/// value.
void resolve_small_branches(Problem& problem, const std::vector<FoundEquilibrium>& equilibria);

/// For each entry of u, whether it is a state within the argument of a sine, cosine or tangent. Such a state
/// can wind on for ever, and has a copy of each equilibrium in every period.
[[nodiscard]] std::vector<bool> find_angles(const Problem& problem);

/// Takes the usual size of each state from the largest values that it reached in simulations.
void calibrate_on_motion(Problem& problem, std::vector<Vector> peaks);

}  // namespace arcfold
