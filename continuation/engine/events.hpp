#pragma once

#include "continuation/engine/curve.hpp"

namespace arcfold {

/// Every change of sign of every test within the margins, in order along the path. Where a test nears zero
/// and turns back between samples, its extremum is found, and with it any pair of zeros. Logs a doubt if the
/// effort runs out first.
[[nodiscard]] std::vector<Event> find_events(Curve& curve, const Path& path);

/// Logs the doubt that an event may be a special point, but could not be located.
void doubt_unlocated(const Curve& curve, const Path& path, const Event& event, const Failure& failure = {});

/// Whether the first parameter is constant along the whole path. An eigenvalue or a multiplier is then
/// critical throughout, and its changes of sign are noise.
[[nodiscard]] bool is_vertical(const Curve& curve, const Path& path);

/// Every point within the margins at which unknown i of u has the given value. Where the curve cannot be
/// computed there, the nearest point that can stands for it. For a guess, a point will do that misses the
/// value by this `share` of what the nearer sample does.
[[nodiscard]] std::vector<PathPoint> find_crossings(Curve& curve, const Path& path, Index i, double value,
                                                    double share = 0.0);

}  // namespace arcfold
