#pragma once

#include "continuation/engine/diagram_builder.hpp"

namespace arcfold {

/// The curves of special points in a two-parameter problem, with their codimension-two points. They are
/// seeded from one-parameter diagrams along lines across the rectangle, and from those points.
[[nodiscard]] DiagramBuilder trace_bifurcation_curves(Problem& problem, bool with_cycles);

}  // namespace arcfold
