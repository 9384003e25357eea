#pragma once

#include "continuation/engine/diagram_builder.hpp"
#include "continuation/points/singularity.hpp"

namespace arcfold {

/// Adds the curves of special points of a two-parameter problem, with their codimension-two points. They are
/// seeded from one-parameter diagrams along lines across the rectangle, and from those points.
void trace_bifurcation_curves(Problem& problem, DiagramBuilder& diagram, bool with_cycles);

/// Adds a sample of each region that the curves cut out, with what is found there.
void add_regions(const Problem& problem, DiagramBuilder& diagram, bool with_cycles);

/// Parameter values near a weak focus of order k, at which k nested cycles exist. k is the number of free
/// parameters. Empty unless every one of the cycles was computed.
///
/// The radius obeys r' = omega r (l_0 + l_1 r^2 + ... + l_k r^2k), so the parameters are moved until that
/// polynomial has k chosen roots (Bautin 1949). The widest set of roots that is confirmed is taken.
[[nodiscard]] std::optional<Regime> nested_cycles(const Problem& problem, const Singularity& focus);

}  // namespace arcfold
