#pragma once

#include "core/sparse/sparse_field.hpp"
#include "support/outcome.hpp"

namespace arcfold {

/// Moves the states of u to an equilibrium, by Newton's method on the sparse Jacobian. It succeeds once a
/// step is negligible beside |x| + `scale`, and each rate beside its own terms.
///
/// On a fine grid rounding hides the residual long before the error is gone. So a step is shortened until the
/// next one, taken with the same factors, is shorter: Deuflhard's test of natural monotonicity.
Outcome<> find_sparse_root(SparseField& field, Vector& u, const Vector& scale);

}  // namespace arcfold
