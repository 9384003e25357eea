#pragma once

#include "core/sparse/rightmost_eigenvalues.hpp"
#include "core/sparse/sparse_field.hpp"

namespace arcfold {

/// Counts the unstable eigenvalues of a matrix that has too many of them to find, or too close together. It
/// lists those next to the imaginary axis, and if it is to be `thorough` the rightmost too. `norm` and
/// `reach` are as `Sector` gives them.
[[nodiscard]] RightmostEigenvalues count_eigenvalues(const SparseJacobian& a, double norm, double reach,
                                                     bool thorough);

}  // namespace arcfold
