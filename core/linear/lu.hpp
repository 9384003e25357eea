#pragma once

#include <vector>

#include "core/linear/dense.hpp"

namespace arcfold {

/// LU factors with scaled partial pivoting, for real and complex scalars of either precision.
///
/// Eigen's LU does not scale rows, so its pivots would depend on the units of the equations; it takes over
/// here, after scaling, for large matrices of doubles. Nothing allocates once the size is settled.
template <class Scalar>
class Lu {
 public:
  Lu() = default;
  explicit Lu(MatrixOf<Scalar> matrix) : factors_(std::move(matrix)) { factorise(); }

  /// The matrix, to be filled before `factorise`, which overwrites it.
  MatrixOf<Scalar>& matrix() { return factors_; }

  /// False if the matrix is singular or not finite. A zero pivot is replaced by one of rounding size, so
  /// that inverse iteration can go on.
  bool factorise();

  [[nodiscard]] bool is_regular() const { return regular_; }

  /// Overwrites the right-hand side that starts at `b` with the solution.
  void solve_in_place(Scalar* b) const;

  [[nodiscard]] VectorOf<Scalar> solve(VectorOf<Scalar> b) const {
    solve_in_place(b.data());
    return b;
  }

  /// The determinant is the product of these.
  [[nodiscard]] Scalar determinant_factor(Index i) const {
    const Scalar pivot = factors_(i, i) / row_scale_[i];
    return swaps_[i] == i ? pivot : -pivot;
  }

 private:
  void eliminate();

  MatrixOf<Scalar> factors_;
  std::vector<typename Eigen::NumTraits<Scalar>::Real> row_scale_;
  std::vector<Index> swaps_;
  bool regular_ = false;
};

}  // namespace arcfold
