#pragma once

#include "continuation/engine/diagram_builder.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/engine/tabulate.hpp"
#include "continuation/equilibria/equilibrium_curve.hpp"

namespace arcfold {

/// Turns the events of a traced branch of equilibria into special points, refines them, and enters them in
/// the atlas.
[[nodiscard]] std::vector<SpecialPointOnPath> mark_equilibria(EquilibriumCurve& curve, const Trace& trace,
                                                              std::vector<Event> events,
                                                              DiagramBuilder& builder);

}  // namespace arcfold
