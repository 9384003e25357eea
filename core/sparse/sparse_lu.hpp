#pragma once

#include <memory>

#include "core/sparse/sparse_field.hpp"

namespace arcfold {

/// The LU factors of shift - A, by KLU (Davis and Palamadai Natarajan 2010). The ordering is found once,
/// and the pivots are kept for as long as they stay stable, so every A must have the pattern of the first.
/// Where the factors have much fill, `MultifrontalLu` is tried first, in KLU's ordering.
class SparseLu {
 public:
  SparseLu();
  SparseLu(SparseLu&& other) noexcept;
  SparseLu& operator=(SparseLu&& other) noexcept;
  ~SparseLu();

  /// False if that fails. A matrix that is exactly singular is moved by its rounding error, so that bordered
  /// solves and inverse iteration can go on. The arithmetic is real if the shift is.
  bool factorise(const SparseJacobian& a, const Complex& shift);

  /// Makes the solves with the present factors quicker, at the cost of a few of them.
  void prepare_many_solves();

  /// The logarithm of det(shift - A), on any of its branches.
  [[nodiscard]] Complex log_determinant() const;

  /// Whether the factors are far larger than a band, as they are on a grid in two dimensions or more.
  [[nodiscard]] bool has_much_fill() const;

  /// Overwrite b with (shift - A)^-1 b, or with the solution of the adjoint system. The first needs a real
  /// shift.
  ///@{
  void solve_in_place(Vector& b, bool adjoint = false) const;
  void solve_in_place(ComplexVector& b, bool adjoint = false) const;
  ///@}

 private:
  struct Klu;
  std::unique_ptr<Klu> klu_;
};

/// Solves with the matrix [shift - A, column; row^H, corner] from the factors of its first block.
///
/// Plain block elimination fails where that block is singular, as at a fold. Mixed block elimination stays
/// backward stable there (Govaerts and Pryce 1993, IMA J. Numer. Anal. 13, 161-180).
template <class Scalar>
class BorderedSolver {
 public:
  using Column = VectorOf<Scalar>;

  /// The factors must outlive the solves. False if the bordered matrix is singular.
  bool prepare(const SparseLu& lu, Column column, Column row, const Scalar& corner);

  /// Overwrites the right-hand side (x, y) with the solution.
  void solve_in_place(Column& x, Scalar& y) const;

 private:
  const SparseLu* lu_ = nullptr;
  Column column_;
  Column row_;
  Column right_;  ///< (shift - A)^-1 column.
  Column left_;   ///< (shift - A)^-H row.
  Scalar corner_{};
  Scalar right_pivot_{};
  Scalar left_pivot_{};
};

}  // namespace arcfold
