#pragma once

#include "continuation/collocation/adaptation.hpp"
#include "continuation/collocation/floquet.hpp"
#include "continuation/collocation/periodic_solver.hpp"
#include "continuation/problem/problem.hpp"
#include "core/field/log_transform.hpp"

namespace arcfold {

/// The periodic boundary-value problem of a model, in one chart and on one mesh at a time.
///
/// The phase is fixed by keeping each correction orthogonal to the motion, in the integral norm. That is
/// the usual integral condition (Doedel 1981) with the present iterate as its reference.
class Collocation {
 public:
  Collocation(const Problem& problem, const LogTransform& transform);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const LogTransform& transform() const { return transform_; }
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  void set_mesh(const Vector& breaks);

  /// Takes the scales of the coordinates from the orbit u.
  void rescale(const Vector& u);
  [[nodiscard]] const Vector& scales() const { return scales_; }

  /// The weights of the norm: the root mean square over the period, in those scales.
  [[nodiscard]] const Vector& weights() const { return weights_; }

  /// Linearises at u, with one border for each free parameter.
  bool linearise(const Vector& u, std::span<const Vector* const> borders);

  /// Linearises only as far as multipliers need.
  bool condense(const Vector& u);

  /// As in `PeriodicSolver`. Pinned states are left at zero, except by `singular_vector`.
  ///@{
  void newton_step(Vector& correction);
  void null_vector(Index border, Vector& correction);
  void singular_vector(Vector& correction) { solver_.singular_vector(correction); }
  ///@}

  /// Takes the shift in time out of a change of the orbit that was linearised last.
  void remove_phase(Vector& change) const;

  /// The logarithms of the nontrivial multipliers at the last linearisation, which was at u.
  const std::vector<Complex>& log_multipliers(const Vector& u, bool thorough = false);
  [[nodiscard]] double trivial_error() const { return floquet_.trivial_error(); }

  /// Moves to a better mesh for u if there is one, and returns whether it did. u is not rewritten.
  bool adapt(const Vector& u, const MeshGoal& goal);

  /// The error of the orbit that was assessed last, by `adapt` or `report`.
  [[nodiscard]] double error() const { return adaptation_.error(); }

  /// The root mean square distance of the orbit from its mean, and from itself a share of the period later.
  ///@{
  [[nodiscard]] double amplitude(const Vector& u) const;
  [[nodiscard]] double asymmetry(const Vector& u, double share);
  ///@}

  /// The report of the cycle u, which was linearised last.
  [[nodiscard]] Cycle report(const Vector& u);

  /// The least and the greatest value of a state.
  [[nodiscard]] std::pair<double, double> extrema(const Vector& u, Index state) const;

 private:
  void pin(Vector& correction) const;

  const Problem& problem_;
  LogTransform transform_;
  Mesh mesh_;
  Condensation condensed_;
  PeriodicSolver solver_;
  Floquet floquet_;
  Adaptation adaptation_;
  Vector scales_;
  Vector weights_;
  Vector phase_;
  Vector here_;
  Vector there_;
};

/// An orbit with the chart that it is written in.
struct TransformedOrbit {
  LogTransform transform;
  Orbit orbit;
};

/// The same orbit for a problem with other free parameters, which have the given values.
[[nodiscard]] TransformedOrbit with_free_parameters(const TransformedOrbit& cycle, const Problem& problem,
                                                    const Vector& parameters);

/// Moves the collocation and its orbit to a better mesh, if there is one, and returns whether it did.
bool refine_mesh(Collocation& collocation, Orbit& orbit, const MeshGoal& goal);

/// Corrects an approximate cycle at fixed parameter values, refining the mesh to the goal. Returns false if
/// that fails, or ends at an equilibrium or on a cycle that is run through more than once.
bool correct_cycle(Collocation& collocation, Orbit& orbit, const MeshGoal& goal);

/// t and the states over one period, at `rows` times that are as dense as the mesh.
[[nodiscard]] Table orbit_table(const Problem& problem, const LogTransform& transform, const Orbit& orbit,
                                Index rows);

}  // namespace arcfold
