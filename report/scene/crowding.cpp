#include "report/scene/crowding.hpp"

#include <algorithm>
#include <cmath>

#include "report/wording/branches.hpp"
#include "support/constants.hpp"

namespace arcfold::report {
namespace {

/// As a share of each range. A region's ring is about this wide.
constexpr double ring_width = 0.045;

double share_of(const Spot& spot, const Range& range) {
  const double value = find_value(spot.values, range.name).value_or(undefined);
  return (value - range.lower) / (range.upper - range.lower);
}

}  // namespace

std::optional<std::array<Range, 2>> crowded_regions(const Scene& scene) {
  if (scene.ranges.size() != 2) {
    return std::nullopt;
  }
  std::array<Range, 2> limits{scene.ranges[0], scene.ranges[1]};
  std::array<std::vector<double>, 2> largest;
  for (const Spot& centre : scene.spots) {
    std::array<std::vector<double>, 2> group;
    for (const Spot& spot : scene.spots) {
      const auto is_near = [&](const Range& range) {
        return std::abs(share_of(spot, range) - share_of(centre, range)) < ring_width;
      };
      if (centre.region && spot.region && std::ranges::all_of(limits, is_near)) {
        group[0].push_back(share_of(spot, limits[0]));
        group[1].push_back(share_of(spot, limits[1]));
      }
    }
    if (group[0].size() > largest[0].size()) {
      largest = std::move(group);
    }
  }
  if (largest[0].size() < 2) {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < limits.size(); ++i) {
    const auto [least, greatest] = extent_of(largest.at(i));
    const double margin = std::max(greatest - least, 1e-3);
    const auto [name, lower, upper] = limits.at(i);
    limits.at(i) = {name, std::lerp(lower, upper, std::max(least - margin, 0.0)),
                    std::lerp(lower, upper, std::min(greatest + margin, 1.0))};
  }
  return limits;
}

}  // namespace arcfold::report
