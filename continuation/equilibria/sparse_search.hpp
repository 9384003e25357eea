#pragma once

#include "continuation/problem/problem.hpp"

namespace arcfold {

/// Equilibria of a large model: those that KINSOL reaches from the start states, and from where CVODE takes
/// them. With a varied parameter that is done at several values. Calibrates the problem's scales, and says
/// in the result how it searched.
[[nodiscard]] std::vector<Vector> seek_sparse_equilibria(Problem& problem, Result& result);

/// The equilibrium that KINSOL reaches from `start`, or else from where the motion takes it.
[[nodiscard]] std::optional<Vector> sparse_equilibrium_from(const Problem& problem, const Vector& start);

/// Gives the states of each array the size that they have together in the given points.
void calibrate_arrays(Problem& problem, const std::vector<Vector>& points);

/// Adds to the result the equilibria of a large model that a search finds.
void count_sparse_equilibria(Problem& problem, Result& result);

}  // namespace arcfold
