#pragma once

#include <functional>

#include "continuation/engine/path.hpp"

namespace arcfold {

/// A sample at a place on a path: position i + s lies the share s of the way from sample i to the next.
struct PathPoint {
  double position = 0.0;
  Sample sample;
};

/// The stretch of a curve between two neighbouring samples, as a function of s in [0, 1].
class Segment {
 public:
  Segment(Curve& curve, Sample from, Sample to);
  Segment(Curve& curve, const Path& path, Index first) : Segment(curve, path[first], path[first + 1]) {}

  /// The point of the curve at s: Hermite's cubic, corrected. At a singular point it is the cubic itself.
  const Sample& at(double s) { return at(s, true); }

  /// The same, with only what `Curve::glance` fills unless it is `examined`.
  const Sample& at(double s, bool examined);

  /// The s at which `value` vanishes, given its values of opposite sign at `low` and `high` (TOMS 748).
  double root(const std::function<double(const Sample&)>& value, double low, double high, double at_low,
              double at_high, bool examined = false);

  /// Whether the point at the last s converged.
  [[nodiscard]] bool converged() const { return converged_; }

 private:
  Curve& curve_;
  Corrector corrector_;
  Sample from_;
  Sample to_;
  Sample probe_;
  Vector direction_;
  double length_;
  bool converged_ = false;
};

/// Whether the curve through the samples of `path` passes through the place in `row`. If `is_same` is given,
/// it must also accept the point of the curve that was found there, whose position is that of the sample
/// before it.
[[nodiscard]] bool passes_through(Curve& curve, const Path& path, const Vector& row,
                                  const std::function<bool(const PathPoint&)>& is_same = {});

/// Whether `path` runs along all of `part`, to judge by three of its samples.
[[nodiscard]] bool covers(Curve& curve, const Path& path, const Path& part);

/// The point of the segment between two samples that has the place in `row`, if there is one. The curve
/// has only glanced at it.
[[nodiscard]] std::optional<Sample> find_place(Curve& curve, const Sample& from, const Sample& to,
                                               const Vector& row);

/// Whether the place `target` is so near the chord between two rows that the curve might pass through it.
[[nodiscard]] bool is_near_chord(const double* from, const double* to, const Vector& target,
                                 const Vector& scale, double match);

}  // namespace arcfold
