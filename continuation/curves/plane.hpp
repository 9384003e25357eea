#pragma once

#include "continuation/points/atlas.hpp"

namespace arcfold {

/// The curves of special points in a two-parameter problem, with their codimension-two points. They are
/// seeded from one-parameter diagrams along lines across the rectangle, and from those points.
[[nodiscard]] Atlas chart_plane(Problem& problem, bool with_cycles);

}  // namespace arcfold
