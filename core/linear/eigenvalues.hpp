#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "core/linear/dense.hpp"

namespace arcfold {

/// Eigenvalues of real matrices. Nothing allocates once the size is settled.
class EigenvalueSolver {
 public:
  EigenvalueSolver();
  EigenvalueSolver(EigenvalueSolver&& other) noexcept;
  EigenvalueSolver& operator=(EigenvalueSolver&& other) noexcept;
  ~EigenvalueSolver();

  /// Fills `values`, in no order; with NaN if the matrix is not finite, or if neither the real nor the
  /// complex QR iteration converges. Overwrites `matrix`. Returns the size of the matrix in a norm that does
  /// not depend on units: rounding errors are relative to it.
  double compute(Matrix& matrix, std::span<Complex> values);

 private:
  struct General;
  std::unique_ptr<General> general_;
};

/// By falling real part, the upper of a pair first.
void sort_by_real_part(std::span<Complex> values);

/// The eigenvalues, by falling real part.
[[nodiscard]] std::vector<Complex> eigenvalues(Matrix matrix);

/// The roots of z^2 - trace z + determinant, given also `discriminant` = trace^2/4 - determinant, which the
/// caller can often form without cancellation.
[[nodiscard]] std::array<Complex, 2> quadratic_roots(double trace, double determinant, double discriminant);

}  // namespace arcfold
