#pragma once

#include "continuation/engine/segment.hpp"

namespace arcfold {

/// A zero of a test function.
struct Event : PathPoint {
  Index test = 0;
  bool rises = false;   ///< Whether the test goes from negative to positive along the path.
  bool jumps = false;   ///< It changes sign through a pole or a discontinuity, not through zero.
  bool at_end = false;  ///< The path stops on it, so no change of sign was seen.
};

/// Every zero of every test within the margins, in order along the path. Where a test nears zero and turns
/// back between samples, its extremum is found, and with it any pair of zeros.
[[nodiscard]] std::vector<Event> find_events(Curve& curve, const Path& path);

/// Whether the first parameter is constant along the whole path. An eigenvalue or a multiplier is then
/// critical throughout, and its changes of sign are noise.
[[nodiscard]] bool is_vertical(const Curve& curve, const Path& path);

/// Every point within the margins at which unknown i of u has the given value.
[[nodiscard]] std::vector<PathPoint> find_crossings(Curve& curve, const Path& path, Index i, double value);

}  // namespace arcfold
