#pragma once

#include "core/sparse/sparse_lu.hpp"
#include "normal_forms/expansion.hpp"

namespace arcfold {

/// The shifted solves of `Expansion` for a sparse Jacobian A. The factors of the last shift are kept.
class SparseLinearPart {
 public:
  SparseLinearPart(const SharedProgram& program, const Vector& u);

  [[nodiscard]] const Matrix& parameter_slopes() const { return parameter_slopes_; }

  /// As in `Expansion`.
  ///@{
  [[nodiscard]] Mode<double> mode(const Expansion<double>& field, const Complex& guess);
  [[nodiscard]] std::function<ComplexVector(const ComplexVector&)> resolvent(const Complex& shift);
  [[nodiscard]] ComplexVector solve(const Complex& shift, ComplexVector r, const ComplexVector& column,
                                    const ComplexVector& row);
  ///@}

 private:
  const std::shared_ptr<SparseLu>& factors(const Complex& shift);

  SparseMatrix a_;
  Matrix parameter_slopes_;
  double rounding_;  ///< The error that rounding A can put into an eigenvalue.
  std::shared_ptr<SparseLu> lu_;
  Complex shift_;
};

}  // namespace arcfold
