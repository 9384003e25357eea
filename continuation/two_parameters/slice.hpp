#pragma once

#include "continuation/engine/diagram_builder.hpp"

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

}  // namespace arcfold
