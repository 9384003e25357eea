#pragma once

#include <array>
#include <optional>

#include "report/scene/scene.hpp"

namespace arcfold::report {

/// Limits around the largest group of regions of a parameter plane that are too close to tell apart.
[[nodiscard]] std::optional<std::array<Range, 2>> crowded_regions(const Scene& scene);

}  // namespace arcfold::report
