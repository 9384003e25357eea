#pragma once

#include "continuation/collocation/condensation.hpp"
#include "core/linear/eigenvalues.hpp"

namespace arcfold {

/// The eigenvalues of a product of square matrices, as complex logarithms, without forming the product.
///
/// Orthogonal iteration around the cycle of factors converges to a periodic Schur form (Bojanczyk, Golub and
/// Van Dooren 1992). It separates eigenvalues of different sizes quickly, and a cluster of like size that
/// remains is safe to multiply out. `factors` holds the matrices side by side, the first applied first.
[[nodiscard]] std::vector<Complex> product_eigenvalue_logarithms(const Matrix& factors, int most_sweeps);

/// The nontrivial Floquet multipliers of a linearised orbit.
///
/// The flow carries its own direction f from point to point, so in orthonormal bases that begin with f each
/// transition matrix is block triangular. The first diagonal entries multiply to the trivial multiplier,
/// and the other blocks give the rest. With two or three states, Liouville's formula gives their product.
class Floquet {
 public:
  /// Unless it `keeps_small` multipliers, those below rounding size may be noise while a family is traced.
  Floquet(const SharedProgram& program, bool keeps_small) : field_(program), keeps_small_(keeps_small) {}

  /// `scales` are those of the coordinates. With `thorough`, small multipliers converge too, and the
  /// trivial one is computed in the plane as well.
  void compute(const Condensation& condensed, const Mesh& mesh, const Vector& u, const Vector& scales,
               bool thorough);

  /// Their logarithms, by falling real part. The imaginary part of a real multiplier's is 0 or pi.
  [[nodiscard]] std::vector<Complex>& logarithms() { return logarithms_; }

  /// Whether multiplier j is lost in the errors of the orbit. That happens on a canard with three or more
  /// states, where a direction first shrinks and then grows by far more than the others, and any coupling is
  /// magnified as much.
  [[nodiscard]] bool is_lost(Index j) const { return j < std::ssize(lost_) && lost_[j]; }

  /// |trivial multiplier - 1|.
  [[nodiscard]] double trivial_error() const { return trivial_error_; }

 private:
  template <int N>
  Index deflate(const Condensation& condensed, const Mesh& mesh, const Vector& u, const Vector& scales);
  void solve_pair(Index count, double divergence);
  void solve(Index count, double divergence, bool thorough);
  void find_lost(Index count, double divergence, bool thorough);

  Field<double> field_;
  bool keeps_small_;
  std::vector<Complex> logarithms_;
  std::vector<bool> lost_;
  double trivial_error_ = 0.0;
  Vector x_;
  Vector f_;
  Matrix factors_;
  Vector errors_;  ///< For each factor, the angle by which it fails to carry f along.
};

/// The multiplier with this logarithm, kept within the range of `double`.
[[nodiscard]] Complex multiplier_from(const Complex& logarithm);

}  // namespace arcfold
