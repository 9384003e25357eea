#pragma once

#include <optional>
#include <vector>

#include "core/linear/dense.hpp"
#include "core/numbers/interval.hpp"

namespace arcfold::proofs {

/// The set of all matrices whose entries lie in the given intervals.
class IntervalMatrix {
 public:
  IntervalMatrix(Index rows = 0, Index columns = 0)
      : rows_(rows), columns_(columns), entries_(rows * columns) {}
  explicit IntervalMatrix(const Matrix& exact);

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  Interval& operator()(Index i, Index j) { return entries_[i * columns_ + j]; }
  const Interval& operator()(Index i, Index j) const { return entries_[i * columns_ + j]; }

  [[nodiscard]] IntervalMatrix block(Index row, Index column, Index rows, Index columns) const;
  [[nodiscard]] Matrix middle() const;
  /// For each entry, the largest absolute value.
  [[nodiscard]] Matrix magnitude() const;
  /// A bound on the largest sum of absolute values in a row.
  [[nodiscard]] double norm() const;

 private:
  Index rows_;
  Index columns_;
  std::vector<Interval> entries_;
};

[[nodiscard]] IntervalMatrix operator+(IntervalMatrix a, const IntervalMatrix& b);
[[nodiscard]] IntervalMatrix operator-(IntervalMatrix a, const IntervalMatrix& b);
[[nodiscard]] IntervalMatrix operator*(const IntervalMatrix& a, const IntervalMatrix& b);
[[nodiscard]] Box operator*(const IntervalMatrix& a, const Box& x);

/// Of a matrix with two rows and two columns.
///@{
[[nodiscard]] inline Interval trace(const IntervalMatrix& a) { return a(0, 0) + a(1, 1); }
[[nodiscard]] inline Interval determinant(const IntervalMatrix& a) {
  return a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0);
}
///@}

/// The inverse in floating point, with no claim of accuracy. That of a singular matrix is not finite.
[[nodiscard]] Matrix approximate_inverse(const Matrix& a);

/// Encloses the inverse of a matrix, given an approximation to it. Empty if that is too poor.
[[nodiscard]] std::optional<IntervalMatrix> enclose_inverse(const Matrix& a, const Matrix& approximation);

/// Bounds on the largest modulus of an eigenvalue, for every matrix in the set.
[[nodiscard]] Interval spectral_radius(const IntervalMatrix& a);

[[nodiscard]] Box exactly(const Vector& x);
[[nodiscard]] Vector middle(const Box& box);
using arcfold::hull;
[[nodiscard]] Box hull(Box a, const Box& b);
[[nodiscard]] bool is_bounded(const Box& box);
/// Whether the boxes have a point in common.
[[nodiscard]] bool meet(const Box& a, const Box& b);
[[nodiscard]] bool lies_in(const Box& inner, const Box& outer);

}  // namespace arcfold::proofs
