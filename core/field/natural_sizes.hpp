#pragma once

#include "arcfold/model.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

/// The sizes of the states that the model's own constants suggest, by dimensional analysis.
///
/// In x (1 - x/K), x is of the size of K. So the logarithms of the sizes are fitted by least squares to make
/// the two terms of every sum equal, and the argument of every transcendental function 1. A change of units
/// changes the result alike. What the equations leave open is taken from `fallback`.
[[nodiscard]] Vector natural_sizes(const Model& model, const Vector& fallback);

}  // namespace arcfold
