#pragma once

#include "continuation/engine/explorer.hpp"
#include "continuation/two_parameters/slice.hpp"

namespace arcfold {

/// Adds the curves of special cycles: from the GH and BT points on the `curves` of equilibria, and through
/// the special points of the families on those slices that are to have cycles.
void trace_cycle_bifurcations(const Problem& problem, DiagramBuilder& diagram, const Exploration& curves,
                              const std::deque<Slice>& slices);

}  // namespace arcfold
