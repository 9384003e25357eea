#pragma once

#include "continuation/engine/path.hpp"
#include "core/field/noise.hpp"
#include "support/outcome.hpp"
#include "support/tolerances.hpp"

namespace arcfold {

/// How much of a sample is to be computed.
enum class Detail {
  cheap,  ///< At least the place, the margins, and the tests that are not costly.
  full,
};

/// The equations F(u) = 0 of a curve at one point, with the bordered Jacobian [F_u; normal^T] factorised.
/// Only `CurveEquations::linearise` gives one, and it is valid until the next call of that function.
class Linearisation {
 public:
  /// Solves F_u step = -F with normal.step = 0.
  virtual void newton_step(Vector& step) = 0;
  /// Solves F_u tangent = 0 with normal.tangent = 1.
  virtual void tangent(Vector& tangent) = 0;
  /// Fills the rest of the sample that has converged here, from its u and its tangent.
  virtual void evaluate(Sample& sample, Detail detail) = 0;
  /// Where the equations leave an unknown free, this chooses its share of the tangent for a run in the given
  /// direction, 1 or -1.
  virtual void steer(Vector& /*tangent*/, int /*direction*/) {}
  /// Takes out of a change of u what the equations leave free, such as the shift of an orbit in time.
  virtual void remove_free_part(Vector& /*change*/) const {}

 protected:
  ~Linearisation() = default;
};

/// Steps are lengths in the norm of `CurveEquations::weigh`, and angles are in radians.
struct StepControl {
  double initial = 0.01;
  double min = 1e-11;  ///< Needing a shorter step ends the branch.
  double max = 0.025;
  double target_angle = 0.06;  ///< Between neighbouring tangents. A step that turns twice as far is refused.
  double tolerance = tolerance::newton_step;  ///< Newton's method stops at a step this short.
  double tracing_tolerance = tolerance;       ///< The same for a point that only leads to the next.
  double stagnation = 1e-7;                   ///< It also stops at a step this short that no longer shrinks.
  double match = tolerance::on_branch;        ///< Places this near are the same.
  long most_steps = 0;                        ///< In each direction.
  double effort_share = 0.0;  ///< Of the effort that is left, what one branch may use. 0 if its work is free.

  /// The same with tolerances that can be met in spite of the noise.
  [[nodiscard]] StepControl allowing_for(const Noise& noise) const;
};

/// A system F(u) = 0 with one more unknown than equations. Each call works on the mesh of the sample that it
/// is given.
class CurveEquations {
 public:
  virtual ~CurveEquations() = default;

  [[nodiscard]] virtual StepControl control() const = 0;
  /// Fills the weights of the norm near a point, which are the inverse scales of the unknowns.
  virtual void weigh(const Sample& near, Vector& weights) = 0;
  /// Evaluates F and factorises [F_u; normal^T]. The `weights` are those of a point nearby, and they must
  /// last as long as the linearisation is used.
  virtual Outcome<Linearisation*> linearise(const Sample& at, const Vector& normal,
                                            const Vector& weights) = 0;
  /// Whether the unknowns of this sample include a moving mesh. Newton's first step then mostly moves that
  /// mesh, so the second need not be shorter, and fewer digits are needed of a point that only leads to the
  /// next.
  [[nodiscard]] virtual bool moves(const Sample& /*sample*/) const { return false; }
  /// Asked where Newton's steps are small but no longer shrink. That happens at the level of rounding, but
  /// also in a narrow gap between two branches, where there is no solution.
  virtual bool is_solution(const Vector& /*u*/) { return true; }
};

/// The meshes of a curve whose unknowns need one.
class Discretisation {
 public:
  virtual ~Discretisation() = default;

  /// Rewrites the u and the tangent of a sample on the mesh of another, which becomes its own. They are laid
  /// out like the other's u. If that has none, the curve chooses whether the mesh moves.
  virtual void transfer(Sample& /*sample*/, const Sample& /*other*/) {}
  /// Whether u is an orbit, which the equations fix only up to a shift in time.
  [[nodiscard]] virtual bool has_free_phase() const { return false; }
};

}  // namespace arcfold
