#pragma once

#include <cmath>

namespace arcfold {

/// The value without the decimal digits that come after the first digit of its error.
[[nodiscard]] inline double round_to_error(double value, double error) {
  if (!(error > 1e-14 * std::abs(value) && error > 1e-290 && std::isfinite(error))) {
    return value;
  }
  // Powers of ten are exact only where they are whole.
  const double exponent = std::floor(std::log10(error));
  const double power = std::pow(10.0, std::abs(exponent));
  return (exponent < 0 ? std::round(value * power) / power : std::round(value / power) * power) + 0.0;
}

}  // namespace arcfold
