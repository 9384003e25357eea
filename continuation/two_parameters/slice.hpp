#pragma once

#include "continuation/engine/diagram_builder.hpp"
#include "continuation/engine/explorer.hpp"

namespace arcfold {

/// A one-parameter diagram along a line of the plane, on which the other parameter is held. Its problem
/// shares the monitor of the plane's, so its doubts reach the result.
struct Slice {
  Slice(const Problem& plane, Index given_held, double given_value)
      : held(given_held),
        value(given_value),
        problem(plane.slice(parameters(undefined))),
        diagram(problem.new_result("diagram")) {}

  /// Both parameters, where the free one has this value.
  [[nodiscard]] Vector parameters(double free) const {
    return held == 0 ? Eigen::Vector2d(value, free) : Eigen::Vector2d(free, value);
  }

  Index held;
  double value;
  Problem problem;
  DiagramBuilder diagram;
  bool has_cycles = false;  ///< Whether its families of cycles are to be traced.
};

/// Adds the curves of folds, Hopf points and branch points through the special points of the slices, and the
/// other curves through each codimension-two point on them.
Exploration trace_equilibrium_bifurcations(const Problem& problem, DiagramBuilder& diagram,
                                           const std::deque<Slice>& slices);

/// Adds the curves of special cycles: from the GH and BT points on the `curves` of equilibria, and through
/// the special points of the families on those slices that are to have cycles.
void trace_cycle_bifurcations(const Problem& problem, DiagramBuilder& diagram, const Exploration& curves,
                              const std::deque<Slice>& slices);

}  // namespace arcfold
