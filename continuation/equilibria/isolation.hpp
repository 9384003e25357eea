#pragma once

#include "continuation/problem/problem.hpp"

namespace arcfold {

/// Whether a curve of equilibria passes through the equilibrium u. With a varied parameter, there must be
/// such a curve at nearby values too. False for a model of more than 50 states, where the test costs too
/// much.
[[nodiscard]] bool lies_on_continuum(const Problem& problem, const Vector& u);

}  // namespace arcfold
