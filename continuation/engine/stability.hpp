#pragma once

#include <span>

#include "arcfold/result.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

/// How many modes of an equilibrium or a cycle grow.
///
/// The growth rate of a mode is the real part of its eigenvalue, or of the logarithm of its multiplier. The
/// mode is unstable if that is above its error, and neutral if it is within its error of zero. Every count
/// and every verdict on stability is made here; their sources differ only in the errors that they give.
struct ModeCount {
  Index unstable = 0;
  Index neutral = 0;
  bool is_known = true;     ///< False if a rate has no value.
  bool has_failed = false;  ///< The rates exist, but they could not be computed.

  void add(double growth_rate, double error) {
    unstable += growth_rate > error ? 1 : 0;
    neutral += std::abs(growth_rate) <= error ? 1 : 0;
    is_known = is_known && !std::isnan(growth_rate);
  }

  [[nodiscard]] Stability stability() const {
    if (!is_known) {
      return Stability::unknown;
    }
    if (unstable > 0) {
      return Stability::unstable;
    }
    return neutral > 0 ? Stability::neutral : Stability::stable;
  }
};

/// The count for eigenvalues, or logarithms of multipliers, that all have one error.
[[nodiscard]] inline ModeCount count_modes(std::span<const Complex> exponents, double error) {
  ModeCount count;
  for (const Complex& exponent : exponents) {
    count.add(exponent.real(), error);
  }
  return count;
}

/// The count for the multipliers themselves.
[[nodiscard]] inline ModeCount count_multipliers(std::span<const Complex> multipliers, double error) {
  ModeCount count;
  for (const Complex& multiplier : multipliers) {
    count.add(std::log(std::abs(multiplier)), error);
  }
  return count;
}

}  // namespace arcfold
