#pragma once

#include <vector>

#include "core/linear/dense.hpp"

namespace arcfold {

/// The linear equations y_(j+1) = M_j y_j + R_j z along a mesh, reduced to n equations between y_0, y_N and
/// z.
///
/// Steps are multiplied out for as long as no part of their product can be large. The starts of these
/// segments are then eliminated by orthogonal transformations, which is stable however the solutions grow.
class IntervalChain {
 public:
  /// `steps` holds the matrices [M_j, R_j] side by side, in variables of like size. z has this many `extras`.
  IntervalChain(Matrix steps, Index extras);

  /// E, with E (y_0, y_N, z) = 0.
  [[nodiscard]] const Matrix& relation() const { return relation_; }

  /// The columns y_0 to y_N of the solution with these (y_0, y_N, z).
  [[nodiscard]] Matrix solution(const Vector& ends) const;

 private:
  [[nodiscard]] Index count() const { return steps_.cols() / (n_ + extras_); }
  [[nodiscard]] auto step(Index j) const { return steps_.middleCols(j * (n_ + extras_), n_ + extras_); }
  void append(const Matrix& segment);

  Matrix steps_;
  Index n_;
  Index extras_;
  std::vector<Index> starts_;
  /// For each inner start y, the rows [U, A, B, C] with U triangular, and U y + A y_0 + B (the next) + C z =
  /// 0.
  std::vector<Matrix> eliminated_;
  Matrix relation_;
};

}  // namespace arcfold
