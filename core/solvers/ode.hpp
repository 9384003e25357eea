#pragma once

#include <memory>
#include <optional>

#include "core/field/field.hpp"
#include "core/field/log_transform.hpp"
#include "core/solvers/error_floors.hpp"
#include "core/solvers/integrator.hpp"
#include "core/sparse/sparse_field.hpp"

namespace arcfold {

/// The equations as a stepper sees them: in the coordinates of a transform, and in the direction of
/// integration. A point is u = (coordinates, free parameters).
struct Ode {
  Ode(const System& system, const Vector& start, const Vector& state_scales, IntegratorOptions given);

  /// The result is valid until the next call.
  const Vector& rates(const Vector& u);

  /// The error that one step may make in coordinate i, where that has this value.
  [[nodiscard]] double allowed_error(Index i, double value, double tolerance) const {
    // An absolute error in a logarithm is a relative one in the state, which matters until it underflows.
    const double size = std::abs(value);
    const double allowed = tolerance * (transform.is_logarithmic(i) ? 1 + size / 100 : size + scales[i]);
    return std::max(allowed, 8 * epsilon * size);  // No step can err by less than the rounding of its result.
  }

  /// Writes the time into u, if it is one of the inputs, and any others that follow it.
  void set_time(Vector& u, double time) const {
    if (options.last_input_is_time) {
      u[u.size() - 1] = time;
    }
    if (options.inputs_at) {
      options.inputs_at(time, &u[n]);
    }
  }

  IntegratorOptions options;
  LogTransform transform;
  Field<double> field;
  std::optional<SparseField> sparse;  ///< Only for a large sparse model.
  Index n;
  Vector scales;  ///< Of the coordinates.
  Vector f;
  std::optional<FallingFloors> floors;
  std::vector<Index> with_floors;  ///< The states that are neither logarithmic nor pinned.
};

/// One method of integration, with its control of the step size.
class Stepper {
 public:
  virtual ~Stepper() = default;

  virtual void start(const Vector& u, double start_time) = 0;

  /// Takes one step, which ends at `until` at the latest. `time` and `point` are kept if it fails.
  virtual Outcome<> step(double until) = 0;

  /// u at a time within the last step.
  [[nodiscard]] virtual Vector point_at(double within) = 0;

  double time = 0.0;
  Vector point;
};

/// A length of step that is safely short at u.
[[nodiscard]] double first_step_length(Ode& ode, const Vector& u);

/// Taylor's method, of an order that suits the tolerance. It is null unless the rates are analytic formulas
/// of the states alone. It borrows the equations.
[[nodiscard]] std::unique_ptr<Stepper> taylor_stepper(Ode& ode);

/// Fehlberg's explicit pair of orders 7 and 8, from Boost.Odeint. It borrows the equations.
[[nodiscard]] std::unique_ptr<Stepper> fehlberg_stepper(Ode& ode);

/// CVODE's BDF methods with the exact Jacobian, which KLU factorises if it is sparse. It borrows the
/// equations.
[[nodiscard]] std::unique_ptr<Stepper> bdf_stepper(Ode& ode, double tolerance);

}  // namespace arcfold
