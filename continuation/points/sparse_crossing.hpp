#pragma once

#include "continuation/problem/problem.hpp"
#include "support/outcome.hpp"

namespace arcfold {

/// A point at which two branches of a large model cross, or pass closest.
struct Crossing {
  Vector u;
  bool is_true = false;            ///< False if they only pass close.
  std::vector<Vector> tangents{};  ///< Of the two branches, with unit length; none if they touch.
};

/// The crossing within `reach` of u, where the Jacobian has one eigenvalue near zero.
///
/// With p the left null vector, the reduced equation p.f = 0 on the plane of null directions has a saddle
/// point there. Newton's method on its gradient is that on Moore's system (Moore 1980), with one sparse
/// factorisation for each step.
Outcome<Crossing> find_crossing(const Problem& problem, const Vector& u, double reach);

/// Unit directions all over the null space of the Jacobian at u, for where that has several dimensions.
[[nodiscard]] std::vector<Vector> sparse_null_directions(const Problem& problem, const Vector& u);

}  // namespace arcfold
