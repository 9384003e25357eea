#pragma once

#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/points/atlas.hpp"
#include "continuation/tracer/events.hpp"
#include "continuation/tracer/tabulate.hpp"

namespace arcfold {

/// Turns the events of a traced branch of equilibria into special points, refines them, and enters them in
/// the atlas.
[[nodiscard]] std::vector<Landmark> mark_equilibria(EquilibriumCurve& curve, const Trace& trace,
                                                    std::vector<Event> events, Atlas& atlas);

}  // namespace arcfold
