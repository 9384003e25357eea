#pragma once

#include "core/linear/dense.hpp"

namespace arcfold {

/// Arnoldi's decomposition T V_m = V_(m+1) H of an operator T that the caller applies. The columns of V are
/// orthonormal, and H is an upper Hessenberg matrix with m + 1 rows. The memory is kept from one start to the
/// next, since on a large model it takes longer to get than to fill.
class Arnoldi {
 public:
  /// Begins again with m = 0. The space will have at most `capacity` dimensions.
  void start(const Vector& first, Index capacity);

  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] auto basis() const { return basis_.leftCols(dimension_); }
  [[nodiscard]] auto hessenberg() const { return hessenberg_.topLeftCorner(dimension_ + 1, dimension_); }

  /// The vector that T is to be applied to next.
  [[nodiscard]] auto newest() const { return basis_.col(dimension_); }

  /// Adds a dimension, given T times `newest()`, which it overwrites.
  void extend(Vector& image);

 private:
  Vector orthogonalise(Vector& v) const;

  Matrix basis_;
  Matrix hessenberg_;
  Index dimension_ = 0;
};

/// A vector of independent pseudo-random numbers between -1/2 and 1/2. Each `draw` gives another.
[[nodiscard]] Vector random_vector(Index size, Index draw);

}  // namespace arcfold
