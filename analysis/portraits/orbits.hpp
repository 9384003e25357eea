#pragma once

#include <optional>
#include <vector>

#include "analysis/portraits/dynamics.hpp"

namespace arcfold::portraits {

/// The orbit from `start`, as one branch of kind "trajectory" for each stay in the box.
[[nodiscard]] std::vector<Branch> trajectory(Dynamics& dynamics, const PlotBox& plot_box,
                                             const KnownLimitSets& known, const Vector& start,
                                             std::optional<double> until);

/// The one-dimensional stable and unstable manifolds of saddles. In the plane, also the orbits that bound
/// the hyperbolic sectors of a point with one zero eigenvalue.
[[nodiscard]] std::vector<Branch> separatrices(Dynamics& dynamics, const PlotBox& plot_box,
                                               const KnownLimitSets& known);

}  // namespace arcfold::portraits
