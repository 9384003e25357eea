#pragma once

#include <algorithm>
#include <cmath>

namespace arcfold {

/// The errors of a callback, relative to the size of the terms of its rates. Those of formulas are 0, since
/// every tolerance allows for rounding.
///
/// Each function takes the tolerance that suits formulas, and raises it to what this noise allows.
struct Noise {
  double rates = 0.0;
  double slopes = 0.0;  ///< Of the Jacobian.

  /// For what the rates alone decide, such as the place of an equilibrium.
  [[nodiscard]] double of_rates(double usual = 0.0) const { return std::max(usual, 10 * rates); }
  /// For what the Jacobian decides, such as an eigenvalue or the place of a bifurcation.
  [[nodiscard]] double of_slopes(double usual = 0.0) const { return std::max(usual, 10 * slopes); }
  /// For what is known to half the digits: a root near a singular point, or a higher derivative.
  [[nodiscard]] double of_double_root(double usual = 0.0) const {
    return std::max({usual, std::sqrt(rates), of_slopes()});
  }

  /// The noise of equations that hold a condition on the Jacobian, as those of a bifurcation do.
  [[nodiscard]] Noise of_conditions() const { return {slopes, slopes}; }
};

}  // namespace arcfold
