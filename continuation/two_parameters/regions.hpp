#pragma once

#include <array>
#include <vector>

#include "continuation/problem/problem.hpp"

namespace arcfold {

using PlanePoint = std::array<double, 2>;
using Polyline = std::vector<PlanePoint>;

/// One point well inside each region that the polylines cut out of the unit square, ordered from left to
/// right. A region with no point `clearance` away from every line is taken for a crack between lines that
/// should touch, and is left out.
[[nodiscard]] std::vector<PlanePoint> region_samples(const std::vector<Polyline>& lines, double clearance);

/// The lines that part the regions of a two-parameter diagram, with its rectangle scaled to the unit square.
/// They are the curves without their unreachable stretches, across which nothing that is counted changes.
[[nodiscard]] std::vector<Polyline> region_borders(const Problem& problem, const std::vector<Branch>& curves);

}  // namespace arcfold
