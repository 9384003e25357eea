#pragma once

#include <functional>

#include "continuation/engine/curve.hpp"

namespace arcfold {

/// Whether `place` is so near the chord between two others that the curve might pass through it.
[[nodiscard]] bool is_near_chord(const double* from, const double* to, const Vector& place,
                                 const Vector& scale, double match);

/// The point of the segment between two samples that has this place, if there is one.
[[nodiscard]] std::optional<Sample> find_place(Curve& curve, const Sample& from, const Sample& to,
                                               const Vector& place, Detail detail);

/// Whether the curve through the samples of `path` passes through the place. If `is_same` is given, it must
/// also accept the point of the curve that was found there, whose position is that of the sample before it.
[[nodiscard]] bool passes_through(Curve& curve, const Path& path, const Vector& place,
                                  const std::function<bool(const PathPoint&)>& is_same = {});

/// Whether `path` runs along all of `part`, to judge by five of its samples.
[[nodiscard]] bool covers(Curve& curve, const Path& path, const Path& part);

}  // namespace arcfold
