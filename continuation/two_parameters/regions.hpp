#pragma once

#include <array>
#include <vector>

#include "continuation/problem/problem.hpp"

namespace arcfold {

using PlanePoint = std::array<double, 2>;
using Polyline = std::vector<PlanePoint>;

/// A connected part of the unit square.
struct PlaneRegion {
  PlanePoint sample{};  ///< It lies well inside.
  /// Polygons that end where they begin: the outer border anticlockwise, and then any holes clockwise.
  std::vector<Polyline> outline{};
};

/// The regions that the polylines cut out of the unit square, ordered by their samples from left to
/// right. A region with no point `clearance` away from every line is taken for a crack between lines that
/// should touch, and is left out.
[[nodiscard]] std::vector<PlaneRegion> cut_regions(const std::vector<Polyline>& lines, double clearance);

/// The lines that part the regions of a two-parameter diagram, with its rectangle scaled to the unit square.
/// They are the curves without their unreachable stretches, across which nothing that is counted changes.
[[nodiscard]] std::vector<Polyline> region_borders(const Problem& problem, const Result& diagram);

}  // namespace arcfold
