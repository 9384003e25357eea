#pragma once

#include "continuation/collocation/single_cycle.hpp"
#include "core/solvers/integrator.hpp"

namespace arcfold {

/// One period of the motion from the state u as an orbit, on a mesh that follows the integrator's steps. One
/// that is integrated `backward` is turned around.
Outcome<TransformedOrbit> record_orbit(const Problem& problem, Integrator& integrator, const Vector& u,
                                       double period, bool backward);

/// Approximate cycles near which the motion from the state u settles, or passes. If the motion cannot be
/// followed, that is logged as a doubt.
[[nodiscard]] std::vector<TransformedOrbit> cycles_by_simulation(const Problem& problem, const Vector& u);

}  // namespace arcfold
