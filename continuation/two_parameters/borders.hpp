#pragma once

#include "continuation/problem/problem.hpp"
#include "continuation/two_parameters/regions.hpp"

namespace arcfold {

/// The lines that part the regions of a two-parameter diagram, with its rectangle scaled to the unit square.
/// They are the curves without their unreachable stretches, across which nothing that is counted changes.
[[nodiscard]] std::vector<Polyline> region_borders(const Problem& problem, const std::vector<Branch>& curves);

}  // namespace arcfold
