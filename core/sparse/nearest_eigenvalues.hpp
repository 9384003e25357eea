#pragma once

#include <vector>

#include "core/sparse/sparse_lu.hpp"

namespace arcfold {

/// An approximate eigenvalue.
struct RitzValue {
  Complex value;
  double error = 0.0;  ///< An estimate.
};

/// The eigenvalues of A that are nearest to a shift, the nearest first, by some steps of Arnoldi's method on
/// (shift - A)^-1. A multiple one is listed once. The list is empty if the factorisation in `lu` fails.
[[nodiscard]] std::vector<RitzValue> nearest_eigenvalues(const SparseJacobian& a, const Complex& shift,
                                                         SparseLu& lu);

/// How many eigenvalues of A lie at one that is known, given that there is no other within `gap` of it.
///
/// Beside it, log |det(value + t h - A)| = m log |t| + c + b t, and three values of t give m.
[[nodiscard]] Index multiplicity(const SparseJacobian& a, const RitzValue& known, double gap, SparseLu& lu);

}  // namespace arcfold
