#pragma once

#include <string>
#include <vector>

#include "core/field/system.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

/// What samples have shown of a callback. Vectors have an entry for each of u = (states, free parameters).
struct CallbackProfile {
  std::vector<double> parameters;  ///< All of the model's, at their set values.
  Vector lower;                    ///< The callback is called only within these bounds.
  Vector upper;
  Vector start;
  Vector size;              ///< The usual magnitudes.
  bool is_bounded = false;  ///< Whether every state was given two bounds.
  CallbackDomain domain;

  Noise noise;
  bool has_kinks = false;

  /// The step of a difference is `step_at_zero` + `step_share` |u|.
  ///@{
  Vector step_at_zero;
  Vector step_share;
  double usual_share = 0.0;  ///< It suits a function that changes on the scale of its argument.
  ///@}

  std::vector<Plane> planes;
  /// For a factored state, f_i / x_i is extrapolated between 0 and this, since the division magnifies noise.
  Vector least_divisor;
  /// Unless the noise shrinks with x_i. Then the least divisor is this share of the size, and serves for 0.
  static constexpr double negligible_share = 1e-18;
  double quotient_noise = 0.0;

  mutable std::string first_exception;  ///< The message of the first one that was taken as "undefined here".

  [[nodiscard]] double step(Index j, double value) const {
    return std::min(step_at_zero[j] + step_share[j] * std::abs(value), (upper[j] - lower[j]) / 8);
  }
  [[nodiscard]] Vector clamped(const Vector& u) const { return u.cwiseMax(lower).cwiseMin(upper); }
  /// Odd draws lie within a decade of the start, and even ones anywhere between finite bounds.
  [[nodiscard]] Vector sample(Index draw) const;
};

/// Samples the callback of a program that has no profile yet. `ranges` bound its free parameters, if there
/// are any. Throws `std::invalid_argument` if a given Jacobian is not that of the rates.
[[nodiscard]] std::shared_ptr<const CallbackProfile> profile_callback(Program program,
                                                                      std::span<const Interval> ranges,
                                                                      const CallbackDomain& domain);

}  // namespace arcfold
