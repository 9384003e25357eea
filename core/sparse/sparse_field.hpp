#pragma once

#include <vector>

#include <Eigen/SparseCore>

#include "core/field/system.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// A Jacobian J = S + U V, in which U V is the coupling through a few shared quantities.
struct SparseJacobian {
  /// [S U; V -I]. Its Schur complement is J, so it can be factorised in J's place.
  SparseMatrix bordered;
  Index states = 0;
  std::vector<bool> is_excess{};  ///< For each border, as in `SharedQuantity`.

  [[nodiscard]] Index cols() const { return states; }
  [[nodiscard]] Index borders() const { return bordered.cols() - states; }
  [[nodiscard]] bool is_finite() const { return std::isfinite(bordered.coeffs().sum()); }
  [[nodiscard]] Vector operator*(const Vector& x) const;
  /// |S| + |U| |V|, which bounds |J| entry by entry.
  [[nodiscard]] SparseJacobian sizes() const { return {bordered.cwiseAbs(), states}; }
  [[nodiscard]] Matrix dense() const;
};

/// Evaluates a recorded program with its Jacobian in sparse form. Each thread needs its own.
class SparseField {
 public:
  explicit SparseField(SharedProgram program);

  [[nodiscard]] Index states() const { return program_->states; }

  /// Evaluates the rates alone at u = (states, free parameters).
  const Vector& evaluate(const Vector& u);

  /// Evaluates the rates and their derivatives. False if any is not finite.
  bool linearise(const Vector& u);

  [[nodiscard]] const Vector& rates() const { return rates_; }

  /// The derivatives by the states. The pattern never changes, and holds the whole diagonal.
  [[nodiscard]] const SparseJacobian& jacobian() const { return jacobian_; }

  /// The derivatives by the free parameters.
  [[nodiscard]] const Matrix& parameter_slopes() const { return parameter_slopes_; }

 private:
  SharedProgram program_;
  std::vector<double> slots_;
  std::vector<Slot> sources_;  ///< The slot of each stored entry of the Jacobian.
  Vector rates_;
  SparseJacobian jacobian_;
  Matrix parameter_slopes_;
};

/// The stored entries of a compressed matrix, as a vector.
template <class Sparse>
[[nodiscard]] auto entries_of(Sparse& matrix) {
  return matrix.coeffs().matrix();
}

/// Calls visit(row, column, position) for each stored entry.
template <class Sparse, class Visit>
void for_each_entry(const Sparse& matrix, Visit visit) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (int k = matrix.outerIndexPtr()[j]; k < matrix.outerIndexPtr()[j + 1]; ++k) {
      visit(matrix.innerIndexPtr()[k], j, k);
    }
  }
}

}  // namespace arcfold
