#pragma once

#include "continuation/collocation/mesh.hpp"

namespace arcfold {

/// A mesh whose points move with the orbit, for cycles that have fast and slow parts.
///
/// Along a family, a jump or a spike shifts in time by many times its own duration. On a fixed mesh that is a
/// large change, and the steps must be tiny. Here the unknowns are followed by one more for each interval:
/// the logarithm of its duration over its width in a reference mesh. Shifting the points by the times tau,
/// linear on each interval, changes the values by x' tau and those unknowns by tau', and leaves the orbit as
/// it is. Of all the ways to write a change of the orbit, the shortest is taken, in a norm that follows the
/// length of the orbit as much as its time.
class MovingMesh {
 public:
  /// Whether the intervals of a mesh differ so much that it should move.
  [[nodiscard]] static bool suits(const Vector& breaks);

  /// The breaks and the usual unknowns of the orbit whose unknowns on a moving mesh with this reference are
  /// u.
  static void at_rest(const Vector& reference, const Vector& u, Index parameters, Vector& breaks,
                      Vector& values);

  /// Turns the weights of an orbit at rest into those of its unknowns on a moving mesh.
  static void weigh(const Mesh& mesh, const Vector& values, Vector& weights);

  /// Gives a change of an orbit at rest the further unknowns, without moving the points.
  static void extend(const Mesh& mesh, Vector& change);
  /// The further unknowns of a change, for another mesh of the same orbit.
  [[nodiscard]] static Vector stretches_on(const Mesh& other, const Mesh& mesh, const Vector& change);

  /// Takes up an orbit at rest, and the weights of its unknowns on the moving mesh. All that follows needs
  /// this.
  void set(const Mesh& mesh, const Vector& values, const Vector& weights);

  /// Rewrites a change of the unknowns as the shortest one that does the same to the orbit.
  void shorten(Vector& change) const;
  /// Rewrites it as a change of the orbit at rest.
  void hold(Vector& change) const;

 private:
  void solve_inner(Vector& side) const;
  void shift(const Vector& times, Vector& change) const;

  Mesh mesh_;
  Vector durations_;
  Vector velocities_;  ///< x', laid out like u.
  Vector squares_;     ///< Of the weights.

  // The shifts solve a cyclic tridiagonal system. That of all but the first is factorised as L D L^T.
  Vector pivots_;
  Vector couplings_;  ///< Of each shift with the next.
  Vector response_;   ///< Of the others to the first.
};

}  // namespace arcfold
