#pragma once

#include "core/sparse/sparse_field.hpp"
#include "support/outcome.hpp"

namespace arcfold {

/// Moves the states of u toward an equilibrium: KINSOL's Newton method with a line search, on the sparse
/// Jacobian. It succeeds if Newton's step there is negligible beside |x| + `scale`.
Outcome<> find_sparse_root(SparseField& field, Vector& u, const Vector& scale);

}  // namespace arcfold
