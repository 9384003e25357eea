#pragma once

#include "continuation/collocation/adaptation.hpp"
#include "continuation/collocation/floquet.hpp"
#include "continuation/collocation/shooting_solver.hpp"
#include "continuation/problem/problem.hpp"
#include "core/field/log_transform.hpp"
#include "support/outcome.hpp"

namespace arcfold {

/// An orbit u on the mesh with these breaks, with the weights of the norm in which it is measured. It borrows
/// all three. The weights come from `Collocation::weigh`, for this orbit or one near it on the same mesh.
struct WeighedOrbit {
  const Vector& breaks;
  const Vector& u;
  const Vector& weights;
};

/// The boundary-value problem x' = T f(x) on [0, 1] of a model, in the coordinates of one transform.
///
/// The phase is fixed by keeping each correction orthogonal to the motion, in the integral norm. That is
/// the usual integral condition (Doedel 1981) with the present iterate as its reference.
class Collocation {
 public:
  Collocation(const Problem& problem, const LogTransform& transform,
              std::shared_ptr<const BoundaryConditions> conditions = std::make_shared<Periodic>());

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const LogTransform& transform() const { return transform_; }
  /// The mesh with these breaks. It is valid until another is used.
  const Mesh& mesh(const Vector& breaks);

  /// The weights of the norm: the root mean square over the period, in scales that are taken from the orbit.
  void weigh(const Vector& breaks, const Vector& u, Vector& weights);

  /// Linearises, with one border for each free parameter.
  Outcome<> linearise(const WeighedOrbit& orbit, std::span<const Vector* const> borders);
  /// Linearises only as far as multipliers need.
  Outcome<> condense(const WeighedOrbit& orbit);

  /// At the last linearisation, as in `ShootingSolver`. Pinned states stay zero, except in `singular_vector`.
  ///@{
  void newton_step(Vector& correction);
  void null_vector(Index border, Vector& correction);
  void singular_vector(Vector& correction) { solver_.singular_vector(correction); }
  ///@}
  /// Takes the shift in time out of a change of the orbit that was linearised last.
  void remove_phase(Vector& change) const;
  /// The logarithms of the nontrivial multipliers of the cycle u that was linearised last, and the distance
  /// from 1 of the trivial one.
  ///@{
  const std::vector<Complex>& log_multipliers(const Vector& u, bool thorough = false);
  [[nodiscard]] double trivial_error() const { return floquet_.trivial_error(); }
  ///@}

  /// The estimated error of an orbit, and the breaks of a better mesh unless its own will do.
  struct Assessment {
    double error = 0.0;
    std::optional<Vector> better_breaks;
  };
  [[nodiscard]] Assessment assess(const WeighedOrbit& orbit, const MeshGoal& goal);

  /// The root mean square distance of the orbit from its mean, and from itself a share of the period later.
  ///@{
  [[nodiscard]] double amplitude(const WeighedOrbit& orbit);
  [[nodiscard]] double asymmetry(const WeighedOrbit& orbit, double share);
  ///@}
  /// The least and the greatest value of a state.
  [[nodiscard]] std::pair<double, double> extrema(const WeighedOrbit& orbit, Index state);

 private:
  void use(const WeighedOrbit& orbit);
  void pin(Vector& correction) const;

  const Problem& problem_;
  LogTransform transform_;
  std::shared_ptr<const BoundaryConditions> conditions_;
  Mesh mesh_;
  Condensation condensed_;
  ShootingSolver solver_;
  Floquet floquet_;
  Adaptation adaptation_;
  Vector scales_;  ///< Of the coordinates and the parameters.
  Vector phase_;
  Vector here_;
  Vector there_;
};

}  // namespace arcfold
