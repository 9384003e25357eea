#pragma once

#include "continuation/problem/problem.hpp"
#include "core/field/field.hpp"
#include "core/linear/eigenvalues.hpp"

namespace arcfold {

/// The states that a face leaves free.
[[nodiscard]] std::vector<Index> free_states(const Face& face);

/// The faces that meet the box, the interior first, and at most `most` of them. Those with few pinned
/// states and those with few free ones are taken in turn.
[[nodiscard]] std::vector<Face> faces_of(const Problem& problem, std::size_t most);

/// Whether the model's own rates have a value at u. A ratio-dependent response has none at the origin.
[[nodiscard]] bool is_defined_at(const Problem& problem, const Vector& u);

/// The equilibrium equations on one face, with each invariant plane divided out.
///
/// With x_i' = x_i g_i, the equilibria on a face solve g_i = 0 for its free states. These equations stay
/// regular where a branch crosses into another face, and the pinned states stay exactly zero.
class FaceField {
 public:
  FaceField(const Problem& problem, Face face);

  [[nodiscard]] const Face& face() const { return face_; }
  [[nodiscard]] const std::vector<Index>& free() const { return free_; }

  void linearise(const Vector& u) { field_.linearise(u, g_, jacobian_); }

  /// At the last linearisation, by the numbers of the states and of the entries of u.
  ///@{
  [[nodiscard]] double residual(Index i) const { return g_[i]; }
  [[nodiscard]] double slope(Index i, Index j) const { return jacobian_(i, j); }
  ///@}

  /// The eigenvalue across the plane of a pinned state: the rate at which it invades.
  [[nodiscard]] double growth(Index i) const { return is_factored(i) ? g_[i] : jacobian_(i, i); }

  /// The Jacobian of the model's own rates, within the face.
  void fill_jacobian(const Vector& u, Matrix& a) const;

  /// Its eigenvalues, by falling real part, without those that enforce conservation laws. Returns the size
  /// against which their rounding errors are measured.
  double spectrum(const Vector& u, std::vector<Complex>& values);
  /// Those eigenvalues together with the growth rates of the pinned states.
  [[nodiscard]] Spectrum with_growth_rates(Spectrum values) const;

 private:
  [[nodiscard]] bool is_factored(Index i) const { return problem_->system().plane(i) == Plane::factored; }

  const Problem* problem_;
  Face face_;
  std::vector<Index> free_;
  Field<double> field_;
  Vector g_;
  Matrix jacobian_;
  Matrix block_;
  EigenvalueSolver solver_;
};

}  // namespace arcfold
