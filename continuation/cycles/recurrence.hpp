#pragma once

#include "continuation/collocation/collocation.hpp"
#include "core/solvers/flow.hpp"

namespace arcfold {

/// One period of the motion from u as an orbit, on a mesh that follows the integrator's steps. A `backward`
/// flow is turned around.
[[nodiscard]] std::optional<Orbit> record_orbit(Flow& flow, const Vector& u, Index states, double period,
                                                bool backward);

/// The time within the flow's last step at which `height` vanishes. It must change sign in that step.
[[nodiscard]] double crossing_time(Flow& flow, const std::function<double(const Vector&)>& height);

/// Whether the state u has left the box so far behind that it is of no more interest.
[[nodiscard]] bool has_escaped(const Problem& problem, const LogTransform& transform,
                               const Vector& coordinates);

/// Approximate cycles near which the motion from the state u settles, or passes.
[[nodiscard]] std::vector<TransformedOrbit> cycles_by_simulation(const Problem& problem, const Vector& u);

}  // namespace arcfold
