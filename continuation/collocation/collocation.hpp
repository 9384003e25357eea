#pragma once

#include "continuation/collocation/adaptation.hpp"
#include "continuation/collocation/crossings.hpp"
#include "continuation/collocation/floquet.hpp"
#include "continuation/collocation/shooting_solver.hpp"
#include "continuation/engine/stability.hpp"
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
  /// Without `conditions` the orbit is periodic.
  Collocation(const Problem& problem, const LogTransform& transform,
              std::shared_ptr<const BoundaryConditions> conditions = {});

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const LogTransform& transform() const { return transform_; }
  /// The mesh with these breaks. It is valid until another is used.
  const Mesh& mesh(const Vector& breaks);

  /// The weights of the norm: the root mean square over the period, in scales that are taken from the orbit.
  void weigh(const Vector& breaks, const Vector& u, Vector& weights);

  /// Linearises, with one border for each free parameter.
  Outcome<> linearise(const WeighedOrbit& orbit, std::span<const Vector* const> borders);
  /// The two halves of that. The first is all that multipliers need.
  ///@{
  Outcome<> condense(const WeighedOrbit& orbit);
  Outcome<> factorise(const WeighedOrbit& orbit, std::span<const Vector* const> borders);
  ///@}
  /// Where the factorised system is singular, its solutions are made unique by this further functional, which
  /// vanishes on them. That lasts until the next factorisation.
  void deflate(const Vector& functional);
  /// The null vector of that system, on which the functional is as large as on v.
  [[nodiscard]] Vector deflated_part(const Vector& v) const { return deflation_.dot(v) * kernel_; }

  /// Of the orbit that was condensed last.
  ///@{
  [[nodiscard]] const Condensation& condensed() const { return condensed_; }
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Vector& scales() const { return scales_; }
  [[nodiscard]] bool crosses_kink() const { return !crossings_.is_empty(); }
  ///@}
  /// Charges the effort for so many linearisations on the present mesh.
  void charge(double linearisations) const;
  /// The orbit with a mesh point on each kink that it crosses, so that it is accurate between its points too.
  [[nodiscard]] Orbit aligned(const Vector& breaks, const Vector& u);

  /// At the last linearisation, as in `ShootingSolver`. Pinned states stay zero, except in `singular_vector`.
  ///@{
  void newton_step(Vector& correction);
  void null_vector(Index border, Vector& correction);
  void singular_vector(Vector& correction) { solver_.singular_vector(correction); }
  ///@}
  /// Takes the shift in time, and any deflated mode, out of a change of the orbit that was linearised last.
  void remove_free_part(Vector& change) const;
  /// The logarithms of the nontrivial multipliers of the cycle u that was linearised last, and the distance
  /// from 1 of the trivial one.
  ///@{
  const std::vector<Complex>& log_multipliers(const Vector& u, bool thorough = false);
  [[nodiscard]] bool has_lost(Index multiplier) const { return floquet_.is_lost(multiplier); }
  /// Their counts, if those that are not lost have this error.
  [[nodiscard]] ModeCount count_multipliers(double error);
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

 private:
  void use(const WeighedOrbit& orbit);
  void constrain(Vector& correction) const;

  const Problem& problem_;
  LogTransform transform_;
  std::shared_ptr<const BoundaryConditions> conditions_;
  Vector breaks_;  ///< Of `mesh_`, as they were given.
  Mesh mesh_;
  Condensation condensed_;
  Crossings crossings_;
  ShootingSolver solver_;
  Floquet floquet_;
  Adaptation adaptation_;
  Vector scales_;  ///< Of the coordinates and the parameters.
  Vector phase_;
  Vector kernel_;  ///< Empty unless the system is deflated.
  Vector deflation_;
  Vector here_;
  Vector there_;
};

}  // namespace arcfold
