#pragma once

#include "continuation/collocation/single_cycle.hpp"
#include "continuation/points/singularity.hpp"
#include "results/labels.hpp"

namespace arcfold {

/// How the parameter p moves as the period T grows along a family.
struct PeriodTrend {
  double slope = 0.0;     ///< dp / d log T.
  double exponent = 0.0;  ///< The slope falls like T^-exponent: 2 toward a fold, ever more toward a saddle.

  /// What is left for p to move, if the power law goes on.
  [[nodiscard]] double remainder() const { return exponent > 0.5 ? slope / exponent : 0.0; }
};

/// What a cycle of very long period is about to run into.
struct LongPeriodLimit {
  PointKind kind = PointKind::other;  ///< It is `other` if no saddle or fold was found.
  Vector u;  ///< The equilibrium, or the slowest point, with the limiting parameter value.
  double parameter_error = 0.0;
  double distance = 0.0;  ///< From the orbit to that equilibrium, in scaled variables.
};

/// Looks for equilibria where the orbit of a one-parameter family is slowest.
[[nodiscard]] LongPeriodLimit long_period_limit(const Problem& problem, const TransformedOrbit& cycle,
                                                const PeriodTrend& trend);

}  // namespace arcfold
