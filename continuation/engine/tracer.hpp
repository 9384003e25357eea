#pragma once

#include "continuation/engine/path.hpp"
#include "continuation/problem/monitor.hpp"

namespace arcfold {

/// Margins may be this far below zero, so that a branch can run along a bound.
inline constexpr double margin_tolerance = 1e-10;

/// The samples of one branch. Where it ends on a margin, the last sample lies beyond that margin, so that
/// a special point on the bound itself is still bracketed.
struct Trace {
  Path path;
  std::array<BranchEnd, 2> ends;
  /// Whether an end counts as on a bound only because the tracer stalled very near it. That is right where
  /// the equations are singular on the bound.
  bool stalled_near_bound = false;
};

/// Pseudo-arclength continuation (Keller 1977) from a sample. If `origin` is given, the branch begins at
/// the sample, for that reason, and is followed forward only.
[[nodiscard]] Trace trace(Curve& curve, const Sample& start, Monitor& monitor, long most_steps,
                          const std::optional<BranchEnd>& origin = std::nullopt);

}  // namespace arcfold
