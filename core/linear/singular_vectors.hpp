#pragma once

#include "core/linear/dense.hpp"

namespace arcfold {

/// M = left diag(values) right^T, with the values falling, so null vectors come last.
struct SingularVectors {
  Matrix left;
  Vector values;
  Matrix right;
};

/// The singular value decomposition of `matrix`, padded with zero rows or columns to a square.
[[nodiscard]] SingularVectors singular_vectors(const Matrix& matrix);

}  // namespace arcfold
