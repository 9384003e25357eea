#pragma once

#include <vector>

#include "analysis/portrait/dynamics.hpp"

namespace arcfold::phase {

/// The curves in the box on which the rate of one of two states changes sign, and its invariant line.
[[nodiscard]] std::vector<Branch> nullclines(Dynamics& dynamics, const Space& space, std::size_t state);

/// The rates of two states on a grid over the box.
[[nodiscard]] Branch flow(Dynamics& dynamics, const Space& space);

}  // namespace arcfold::phase
