#pragma once

#include <memory>
#include <string>

#include "core/field/log_transform.hpp"

namespace arcfold {

struct IntegratorOptions {
  double tolerance = 1e-10;  ///< Relative, for each step.
  double max_step = 0.0;     ///< 0 for no limit.
  bool backward = false;     ///< Whether to integrate x' = -f.
  bool last_input_is_time = false;
};

/// Integrates a system in the coordinates of a chart: CVODE's BDF methods, with the exact Jacobian.
class Integrator {
 public:
  /// `scales` are the sizes below which a coordinate's error is no longer held relative to its value.
  Integrator(const LogTransform& transform, const Vector& scales, const IntegratorOptions& options = {});
  ~Integrator();

  /// Starts from u = (coordinates, free parameters).
  void start(const Vector& u, double time = 0.0);

  /// Takes one step, which ends at `until` at the latest. If it cannot, `failure` says why.
  bool step(double until);

  [[nodiscard]] double time() const;
  [[nodiscard]] const std::string& failure() const;

  /// u at `time()`.
  [[nodiscard]] const Vector& point() const;

  /// u at a time within the last step.
  [[nodiscard]] Vector point_at(double time) const;

 private:
  struct Cvode;
  std::unique_ptr<Cvode> cvode_;
};

}  // namespace arcfold
