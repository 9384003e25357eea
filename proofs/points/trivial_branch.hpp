#pragma once

#include "proofs/algebra/equations.hpp"

namespace arcfold::proofs {

/// A set of states in which some have fixed values, and some equal another state or its negative. A branch
/// point is not generic, so a proof of one needs such a structure that keeps a branch in being.
struct Subspace {
  /// x_state = constant if `sign` is 0, and otherwise x_state = sign x_other.
  struct Constraint {
    Index state = 0;
    int sign = 0;
    Index other = 0;
    Decimal constant{};
  };
  std::vector<Constraint> constraints{};

  /// The rates, with each constraint in place of the rate of its state. `graph` must extend that of the
  /// equations.
  [[nodiscard]] std::vector<NodeId> equilibrium_equations(Graph& graph, const Equations& equations) const;
  /// Whether no vector in the box is parallel to the subspace.
  [[nodiscard]] bool is_left_by(const Box& direction) const;
};

/// Subspaces through the point u that exact algebra shows to be invariant for all values of the free
/// parameters.
[[nodiscard]] std::vector<Subspace> invariant_subspaces(const Equations& equations, const Vector& u,
                                                        const Vector& scale);

}  // namespace arcfold::proofs
