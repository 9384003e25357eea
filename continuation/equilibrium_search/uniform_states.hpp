#pragma once

#include "continuation/problem/problem.hpp"

namespace arcfold {

/// Guesses at the equilibria of a model of many like patches, at the parameter values of u: extinction, and
/// the states in which each array has one value throughout. Those are the equilibria of a small model, in
/// which one member stands for each array. Random guesses in many dimensions come near none of them.
[[nodiscard]] std::vector<Vector> uniform_guesses(const Problem& problem, const Vector& u);

}  // namespace arcfold
