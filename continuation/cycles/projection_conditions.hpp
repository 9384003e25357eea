#pragma once

#include "continuation/collocation/boundary_conditions.hpp"
#include "core/field/field.hpp"
#include "core/field/log_transform.hpp"
#include "support/outcome.hpp"

namespace arcfold {

/// How the eigenvalues divide at both ends of a connecting orbit, within the face in which it lies.
struct Splitting {
  Index unstable = 1;
  bool has_centre =
      false;  ///< The ends are saddle-nodes. Their zero eigenvalue is not among the unstable ones.
};

/// The equilibrium that one end of a connecting orbit tends to.
struct LimitPoint {
  Vector u;              ///< The states and the free parameters.
  Spectrum eigenvalues;  ///< Within the face, by falling real part.
  /// At a saddle-node, how far the end lies along the centre direction, which points the way that the motion
  /// goes.
  double offset = 0.0;
};

/// The orbit leaves its start within the unstable subspace, and reaches its end within the stable one.
///
/// They are put on the velocity: L f = 0, where the rows of L span the left invariant subspace of the other
/// eigenvalues of f_x at that end. That differs from a condition on the distance from the equilibrium only in
/// the second order, like the truncation itself. But it needs no equilibrium, so it stays regular where the
/// saddle meets a fold. At a saddle-node both ends may move along the centre direction, and the last
/// condition is that the fold exists.
class ProjectionConditions final : public BoundaryConditions {
 public:
  ProjectionConditions(const Problem& problem, const LogTransform& transform, const Splitting& splitting);

  void linearise(const Vector& start, const Vector& end, const Eigen::Ref<const Vector>& head,
                 Linearised& out) const override;

  /// The limit of the orbit whose start, if `side` is 0, or whose end, if it is 1, is near the state u.
  [[nodiscard]] Outcome<LimitPoint> limit(const Vector& u, Index side) const;
  /// The share of the velocity at u that lies along the unstable directions of a saddle.
  [[nodiscard]] double leaving_share(const Vector& saddle, const Vector& u) const;
  /// The eigenvalues within the face at u.
  [[nodiscard]] Spectrum eigenvalues_at(const Vector& u) const;
  /// Whether the eigenvalue of an equilibrium that is nearest to 0 is that of a fold, on which the parameters
  /// act.
  [[nodiscard]] bool is_fold(const Vector& u) const;

 private:
  /// The rates within the face and their derivatives, in scaled variables.
  struct Local {
    Vector scale;  ///< Of the states within the face, and of the parameters.
    Vector rates;
    Matrix jacobian;
    Matrix by_states;
  };

  [[nodiscard]] Index dimension() const { return std::ssize(free_); }
  /// How many eigenvalues have a larger real part than the gap that this side's conditions use.
  [[nodiscard]] Index above_gap(Index side) const {
    return splitting_.unstable + (splitting_.has_centre && side == 0 ? 1 : 0);
  }
  [[nodiscard]] Local local(const Vector& u) const;
  [[nodiscard]] Matrix jacobian_slope(const Vector& u, const Local& at, const Vector& direction) const;
  [[nodiscard]] Matrix forbidden_projector(const Local& at, Index side) const;
  [[nodiscard]] Outcome<LimitPoint> fold_near(const Vector& end, Vector& left_vector) const;

  const Problem& problem_;
  LogTransform transform_;
  Splitting splitting_;
  std::vector<Index> free_;     ///< The states that are not pinned.
  std::vector<Index> columns_;  ///< These, and the parameters.
  mutable Field<double> field_;
};

}  // namespace arcfold
