#pragma once

#include <functional>

#include "continuation/engine/corrector.hpp"
#include "continuation/engine/curve.hpp"

namespace arcfold {

/// The stretch of a curve between two neighbouring samples, as a function of s in [0, 1].
class Segment {
 public:
  using Function = std::function<double(const Sample&)>;

  /// Two values of s, with values of opposite sign of some function.
  struct Bracket {
    double low;
    double high;
    double at_low;
    double at_high;
  };

  /// The point of the curve that is nearest to a change of sign, with its s as the position.
  struct Zero : PathPoint {
    bool is_resolved = true;  ///< False if the curve could not be computed near enough to close the bracket.
  };

  Segment(Curve& curve, Sample from, Sample to);
  Segment(Curve& curve, const Path& path, Index first) : Segment(curve, path[first], path[first + 1]) {}

  /// The point of the curve at s, by Newton's method from Hermite's cubic. It is valid until the next call.
  Outcome<const Sample*> at(double s, Detail detail = Detail::full);
  /// Locates a change of sign by TOMS 748 (Alefeld, Potra and Shi 1995). `detail` is what the function needs;
  /// the sample that is returned is always full.
  [[nodiscard]] Zero zero_of(const Function& function, Bracket bracket, Detail detail = Detail::cheap);
  /// The same for a guess, at which the function may keep this `share` of its lesser size at the bracket's
  /// ends.
  [[nodiscard]] Zero near_zero_of(const Function& function, const Bracket& bracket, double share);

  /// From now on points are only as accurate as those of a trace.
  void loosen() { corrector_.set_tolerance(control_.tracing_tolerance); }

  /// In the curve's norm.
  [[nodiscard]] double length() const { return length_; }
  /// The s of the last point that was asked for.
  [[nodiscard]] double position() const { return position_; }

 private:
  static const Sample& on_one_mesh(Curve& curve, Sample& from, Sample& to, Sample& middle);
  /// The function's value at s, which then replaces one end of the bracket. NaN if it has none.
  double narrow(const Function& function, double s, Detail detail, Bracket& bracket);

  Curve& curve_;
  StepControl control_;
  Sample from_;
  Sample to_;
  Sample probe_;
  Corrector corrector_;
  Vector direction_;
  double length_;
  double position_ = 0.0;
  bool is_probe_full_ = false;  ///< The last point has a large model's spectrum, which is worth keeping.
};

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
