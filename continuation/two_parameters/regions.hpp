#pragma once

#include <array>
#include <vector>

namespace arcfold {

using PlanePoint = std::array<double, 2>;
using Polyline = std::vector<PlanePoint>;

/// One point well inside each region that the polylines cut out of the unit square, ordered from left to
/// right. A region with no point `clearance` away from every line is taken for a crack between lines that
/// should touch, and is left out.
[[nodiscard]] std::vector<PlanePoint> region_samples(const std::vector<Polyline>& lines, double clearance);

}  // namespace arcfold
