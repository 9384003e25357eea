#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "core/field/log_transform.hpp"
#include "core/field/time_stops.hpp"
#include "support/outcome.hpp"

namespace arcfold {

struct Ode;
class Stepper;

struct IntegratorOptions {
  double tolerance = 1e-10;            ///< Relative, for each step.
  double least_stiff_tolerance = 0.0;  ///< Implicit steps, whose order is lower, are held to no less.
  double until = 1e300;                ///< The last step ends at this time.
  bool backward = false;               ///< Whether to integrate x' = -f. The time still counts up.
  bool last_input_is_time = false;     ///< This needs a real `until`, and a forward direction.
  bool always_implicit = false;        ///< For a caller that wants to reach a steady state in few steps.
  bool seeks_pulses = true;    ///< Whether a step that passes kinks is searched for a pulse between them.
  bool lowers_scales = false;  ///< Whether the scales follow the states down, as `FallingFloors` has it.
  /// If given, it writes the inputs between the states and the time, as they are at that time.
  std::function<void(double time, double* inputs)> inputs_at{};
};

/// Integrates a system from a state u = (states, free parameters).
///
/// Steps are explicit where the problem is not stiff, and implicit where it is, or where the model is large
/// and sparse. They are taken in the coordinates of a `LogTransform`. Jumps in time are known beforehand, and
/// the integration starts afresh beyond each. Those that depend on the states are sought within each step. A
/// root such as -sqrt(x) takes a state to its invariant plane in finite time; the motion then goes on within
/// that plane.
class Integrator {
 public:
  /// A function of the coordinates, whose zero is an event.
  using Event = std::function<double(const Vector& coordinates)>;

  /// `scales` are the sizes below which a state's error is no longer held relative to its value. It borrows
  /// the system.
  Integrator(const System& system, Vector scales, IntegratorOptions options = {});
  ~Integrator();

  /// Starts at this time. All that follows needs this first.
  void start(const Vector& u, double time = 0.0);

  /// Takes one step. The cause of a failure is `not_finite` or `step_too_small` at a singularity, `diverged`
  /// if the motion is caught at a jump, and `out_of_effort` once `until` has been reached.
  /// The step ends at the time `latest`, or sooner.
  Outcome<> step(double latest = infinity);

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] double previous_time() const { return previous_time_; }

  /// u at `time()`, and at a time within the last step.
  ///@{
  [[nodiscard]] const Vector& state() const { return state_; }
  [[nodiscard]] Vector state_at(double time) { return transform().state(coordinates_at(time)); }
  [[nodiscard]] const Vector& coordinates() const { return coordinates_; }
  [[nodiscard]] Vector coordinates_at(double time);
  ///@}

  /// The time within the last step at which `event` vanishes. It must change sign in that step.
  Outcome<double> locate(const Event& event);

  [[nodiscard]] const LogTransform& transform() const;
  /// The scales of the coordinates.
  [[nodiscard]] const Vector& scales() const;
  /// The rates of the coordinates at a point, in the direction of integration.
  [[nodiscard]] Vector rates(const Vector& coordinates);

  /// The loosest tolerance of any step since the start.
  [[nodiscard]] double tolerance() const { return tolerance_; }
  /// Whether the steps are implicit now.
  [[nodiscard]] bool is_stiff() const { return is_stiff_; }

  /// The first span of time, if any, in which the jumps of the rates could not be located.
  [[nodiscard]] const std::optional<Interval>& unresolved() const { return unresolved_; }

 private:
  void move_to(double time, const Vector& u);
  Stepper& stepper() { return is_stiff_ ? *implicit_ : *explicit_; }
  Outcome<> try_step(double until);
  Outcome<> integrate(double until);
  [[nodiscard]] bool suits_other_method();

  // These are in jumps.cpp.
  [[nodiscard]] std::optional<double> skipped_pulse();
  [[nodiscard]] Vector state_errors(const Vector& u) const;
  Outcome<> check_passage(const Vector& before);
  Outcome<> count_crossing();
  Outcome<> cross_jump(const Failure& failure);
  bool pin_extinct_states();

  const System& system_;
  Vector state_scales_;
  IntegratorOptions options_;
  std::unique_ptr<Ode> ode_;
  std::unique_ptr<Stepper> explicit_;
  std::unique_ptr<Stepper> implicit_;
  bool is_stiff_ = false;
  bool uses_series_ = false;  ///< Whether the explicit stepper is Taylor's.
  bool is_fresh_ = true;      ///< Whether the stepper is yet to be started from `coordinates_`.
  long steps_ = 0;
  int checks_against_method_ = 0;
  double tolerance_ = 0.0;

  double time_ = 0.0;
  double previous_time_ = 0.0;
  Vector coordinates_;
  Vector state_;
  Vector peaks_;

  Pieces pieces_;
  std::optional<TimeStops> stops_;
  TimeStops::Stop stop_{0.0, 0.0};
  int crossings_ = 0;
  double first_crossing_ = 0.0;
  std::optional<Interval> unresolved_;
};

/// An estimate from above of the largest modulus of an eigenvalue of the Jacobian at u, which does not depend
/// on the units of the states. It is 0 if the Jacobian is not finite.
[[nodiscard]] double fastest_rate(const SharedProgram& program, const Vector& u);

}  // namespace arcfold
