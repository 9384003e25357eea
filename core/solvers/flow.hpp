#pragma once

#include <memory>

#include "core/solvers/integrator.hpp"

namespace arcfold {

/// Integration for searches, which need many short and very accurate orbits.
///
/// It uses Fehlberg's explicit pair of orders 7 and 8 (Boost.Odeint), which gets to 13 digits in a few dozen
/// steps per turn, and hands an orbit over to CVODE once its steps are held down by stiffness.
class Flow {
 public:
  /// Errors are relative to `scales`, which are those of the chart's coordinates.
  Flow(const LogTransform& transform, const Vector& scales, double tolerance, bool backward = false);
  ~Flow();

  /// Starts at time 0 from u = (coordinates, free parameters).
  void start(const Vector& u);

  /// Takes one step. False if it cannot.
  bool step();

  [[nodiscard]] double time() const;
  [[nodiscard]] const Vector& point() const;
  [[nodiscard]] double previous_time() const;

  /// u at a time within the last step.
  [[nodiscard]] Vector point_at(double time);

  /// The rates at u, in the direction of integration.
  [[nodiscard]] const Vector& rates(const Vector& u);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace arcfold
