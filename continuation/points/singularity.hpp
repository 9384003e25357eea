#pragma once

#include "continuation/problem/problem.hpp"
#include "core/field/field.hpp"
#include "support/outcome.hpp"

namespace arcfold {

/// A special point of equilibria, as an approximate solution z of its defining system.
///
/// z begins with u = (states, free parameters). For each block of critical eigenvalues there follow a basis
/// V of its invariant subspace and the matrix M with A V = V M, both in scaled variables. A block of size 1
/// has M = 0, and one of size 2 has trace M = 0; unlike a complex eigenvector, that stays regular at a
/// Bogdanov-Takens point, where also det M = 0.
///
/// A branch point between faces needs no more unknowns: the `invader` has zero growth. Any other has a left
/// null vector psi and an unfolding mu, with f + mu psi = 0 and J^T psi = 0 (Moore 1980).
struct Singularity {
  PointType type = PointType::fold;
  Face face{};
  Index invader = -1;
  bool b_vanishes = false;  ///< At DBT: b = 0, not a = 0.
  std::vector<Index> blocks{};
  Vector scale{};
  Vector row_size{};  ///< How much each rate changes over `scale`.
  double rate = 1.0;  ///< The unit of M.
  Vector z{};
  /// Of z in scaled variables, where a further Newton step would cost too much to tell.
  double error = 1e-14;
  double last_step = 0.0;  ///< Of `refine`, in scaled variables. It is large where the point is degenerate.

  [[nodiscard]] bool has_unfolding() const { return type == PointType::branch_point && invader < 0; }
  [[nodiscard]] bool has_double_zero() const {
    return type == PointType::bogdanov_takens || type == PointType::degenerate_bogdanov_takens;
  }
  [[nodiscard]] Vector u() const { return z.head(scale.size()); }

  /// Where V of a block starts in z. M follows it.
  [[nodiscard]] Index offset(Index block) const;

  /// det M of a block of size 2, in the model's units: omega^2 at a Hopf point.
  template <class T>
  [[nodiscard]] T determinant(const VectorOf<T>& at, Index block) const {
    const Index m = offset(block + 1) - 4;
    return (at[m] * at[m + 3] - at[m + 1] * at[m + 2]) * rate * rate;
  }

  /// The frequency of a block of size 2.
  [[nodiscard]] double omega(Index block = 0) const { return std::sqrt(determinant(z, block)); }
  /// The inverse scales of the entries of z.
  [[nodiscard]] Vector weights() const;
};

/// A first estimate at u, from the eigenvalues nearest to critical. `omega`, if positive, picks the pair.
/// It fails if the spectrum has nothing of the kind.
Outcome<Singularity> estimate_singularity(const Problem& problem, PointType type, const Vector& u,
                                          const Face& face, double omega = 0.0);

/// The estimate at u of the branch point at which a pinned state starts to invade.
[[nodiscard]] Singularity invasion_point(const Problem& problem, const Vector& u, const Face& face,
                                         Index invader);

/// The equations of a singularity, with their exact Jacobian. Conditions on normal-form coefficients are
/// not among them, so z may have more entries than there are equations.
template <class T>
class DefiningSystem {
 public:
  DefiningSystem(const Problem& problem, const Singularity& singularity);

  [[nodiscard]] Index equations() const { return equations_; }

  /// Takes the normalisation R^T V = I from the bases in z, which must be orthonormal.
  void set_reference(const Vector& z) { reference_ = z.cast<T>(); }

  void evaluate(const VectorOf<T>& z, VectorOf<T>& residual, MatrixOf<T>& jacobian);

 private:
  void add_block(Index block, const VectorOf<T>& z, VectorOf<T>& residual, MatrixOf<T>& jacobian);
  void add_unfolding(const VectorOf<T>& z, VectorOf<T>& residual, MatrixOf<T>& jacobian);
  /// Clears the rows and columns of pinned states.
  [[nodiscard]] MatrixOf<T> masked(MatrixOf<T> matrix) const;

  Singularity shape_;
  Field<T> field_;
  VectorOf<T> scale_;
  VectorOf<T> reference_;
  VectorOf<T> f_;
  MatrixOf<T> jacobian_;
  Index equations_;
  Index row_ = 0;
};

/// Rewrites each block of z in another basis of the same subspace: the one with R^T V = I for the bases R
/// in `reference`, or an orthonormal one if that is empty.
[[nodiscard]] Vector rebase(const Singularity& shape, Vector z, const Vector& reference = {});

/// Newton's method on the defining system, from z. Where parameters are left over, as many normal-form
/// coefficients vanish too: a at a cusp; l1, l2, ... at a degenerate Hopf point; a or b at DBT.
///
/// Returns the size of the last step in scaled variables, which estimates the error.
template <class T>
Outcome<T> converge(const Problem& problem, const Singularity& singularity, VectorOf<T>& z);

/// The singularity to full double precision, if there is one within `reach` of the estimate.
Outcome<Singularity> refine(const Problem& problem, Outcome<Singularity> estimate, double reach);

/// The same from `estimate_singularity`, on the face in which u lies.
Outcome<Singularity> refine(const Problem& problem, PointType type, Vector u, double reach,
                            double omega = 0.0);

}  // namespace arcfold
