#pragma once

#include "continuation/engine/explorer.hpp"
#include "continuation/two_parameters/slice.hpp"

namespace arcfold {

/// Adds the curves of folds, Hopf points and branch points through the special points of the slices, and the
/// other curves through each codimension-two point on them.
Exploration trace_equilibrium_bifurcations(const Problem& problem, DiagramBuilder& diagram,
                                           const std::deque<Slice>& slices);

}  // namespace arcfold
