#pragma once

#include "continuation/engine/diagram_builder.hpp"

namespace arcfold {

/// Adds the curves of special points of a two-parameter problem, with their codimension-two points. They are
/// seeded from one-parameter diagrams along lines across the rectangle, and from those points.
void trace_bifurcation_curves(Problem& problem, DiagramBuilder& diagram, bool with_cycles);

}  // namespace arcfold
