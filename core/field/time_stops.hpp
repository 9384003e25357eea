#pragma once

#include <optional>

#include "core/field/pieces.hpp"

namespace arcfold {

/// The times at which an integrator must end a step, because of terms of the rates that depend on time alone.
///
/// A pulse leaves no trace in the error estimate of a step that passes over it, and no step across a jump
/// meets a tight tolerance. Intervals find both ahead of the integration.
class TimeStops {
 public:
  struct Stop {
    double time;
    /// Above `time` if a jump or a kink lies between the two, which are then as a rule a few roundings apart.
    double beyond;
  };

  /// The last input of the system is the time.
  TimeStops(const System& system, double until);

  /// The first stop after this time, or a jump that begins at it. `until` is the last.
  [[nodiscard]] Stop after(double time);

 private:
  [[nodiscard]] std::optional<Stop> first_jump(double from, double to);
  [[nodiscard]] std::optional<double> excursion(double from, double to);

  Pieces pieces_;
  double until_;
  double longest_;
  double length_;  ///< Of the next span to be examined.
};

}  // namespace arcfold
