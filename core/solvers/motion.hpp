#pragma once

#include <optional>
#include <string>

#include "core/field/field.hpp"
#include "core/field/time_stops.hpp"
#include "core/solvers/integrator.hpp"

namespace arcfold {

/// The motion from a start state, through the jumps, pulses and extinctions that an integrator alone would
/// miss or fail at.
///
/// Jumps in time are known beforehand, and the integration starts afresh beyond each. Those that depend on
/// the states are sought within each step. A root such as -sqrt(x) takes a state to its invariant plane in
/// finite time; the motion then goes on within that plane.
class Motion {
 public:
  /// `start` is u at time 0. If `time_runs`, the time is its last entry.
  Motion(const System& system, const Vector& start, double until, double tolerance, bool time_runs);

  /// Takes one step. If it cannot, `failure` says why.
  bool step();

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] const Vector& state() const { return state_; }
  /// u at a time within the last step.
  [[nodiscard]] Vector state_at(double time) const;
  [[nodiscard]] const std::string& failure() const { return failure_; }

  /// The first span of time, if any, in which the jumps of the rates could not be located.
  [[nodiscard]] const std::optional<Interval>& unresolved() const { return unresolved_; }

 private:
  void move_to(double time, Vector u);
  bool integrate(double until);
  [[nodiscard]] std::optional<double> skipped_pulse();
  bool pin_extinct_states();
  bool cross_jump();
  bool is_caught();

  const System& system_;
  double until_;
  IntegratorOptions options_;
  Vector floors_;
  LogTransform transform_;
  std::optional<Integrator> integrator_;
  Field<double> field_;
  Pieces pieces_;
  std::optional<TimeStops> stops_;
  TimeStops::Stop stop_{0.0, 0.0};
  double time_ = 0.0;
  Vector state_;
  Vector peaks_;
  bool is_fresh_ = true;  ///< Whether the integrator is yet to be started from `state_`.
  int crossings_ = 0;
  double first_crossing_ = 0.0;
  std::optional<Interval> unresolved_;
  std::string failure_;
};

}  // namespace arcfold
