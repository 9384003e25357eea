#pragma once

#include "core/sparse/sparse_field.hpp"

namespace arcfold {

/// Keeps a bound R with Re z + |Im z| <= R for every eigenvalue z of a slowly changing sparse matrix.
///
/// The eigenvalues lie in the numerical range of any B = D^-1 A D. With S and K the symmetric and skew parts
/// of B, that range obeys the bound if R - (S + iK) is positive definite. Gershgorin's discs show this where
/// they can, and otherwise a Cholesky factorisation does. Diffusion and advection on a grid leave R of the
/// size of the reactions, however fine the grid is.
///
/// A border u v^T of the matrix adds at most sqrt(2) |u| |v| to R. That of a conservation law only moves one
/// eigenvalue from 0 to the left, so it adds nothing.
class Sector {
 public:
  /// `scales` are the usual sizes of the states. They settle D where the matrix leaves it open.
  explicit Sector(Vector scales) : scales_(std::move(scales)) {}

  /// Makes the bound hold for `a`, which must have the same pattern every time. With `afresh`, a bound that
  /// still holds is derived again, and may shrink.
  void fit(const SparseJacobian& a, bool afresh);

  /// R. It is also at least a few times the least modulus of an eigenvalue, when it is derived.
  [[nodiscard]] double reach() const { return reach_; }

  /// B, and the largest sum of the moduli in one of its columns.
  ///@{
  [[nodiscard]] const SparseJacobian& balanced() const { return balanced_; }
  [[nodiscard]] double norm() const { return norm_; }
  ///@}

 private:
  void balance(const SparseMatrix& a);
  void load(const SparseJacobian& jacobian);
  void derive(const SparseJacobian& a);
  [[nodiscard]] double gershgorin(const ComplexVector& entries) const;

  Vector scales_;
  Vector ratios_;  ///< d_j / d_i for each stored entry.
  SparseJacobian balanced_;
  Eigen::SparseMatrix<Complex> hermitian_;  ///< S + iK.
  std::vector<int> places_;                 ///< Where each stored entry of B lies in `hermitian_`,
  std::vector<int> mirrors_;                ///< and where its mirror image does.
  ComplexVector proved_entries_;            ///< Of the last S + iK that was factorised,
  double proved_bound_ = infinity;          ///< and the bound that this showed.
  double of_borders_ = 0.0;                 ///< What they add to the bound.
  double norm_ = 0.0;
  double reach_ = 0.0;
  double least_reach_ = 0.0;
};

}  // namespace arcfold
