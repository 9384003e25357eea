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

/// A mesh point at which an orbit comes near to an equilibrium.
struct Passage {
  Index point;
  Vector saddle;  ///< That equilibrium, or only the state there if it is not known.
};

/// The mesh points at which the speed has a low minimum, the slowest first.
[[nodiscard]] std::vector<Passage> slow_points(const Problem& problem, const TransformedOrbit& cycle);

/// Where an orbit passes saddles closely, beside its own size, in their order along it.
[[nodiscard]] std::vector<Passage> passages_of(const Problem& problem, const TransformedOrbit& cycle);

/// Whether two equilibria are one, up to whole turns of the angles.
[[nodiscard]] bool is_same_saddle(const Problem& problem, const Vector& a, const Vector& b);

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

/// Whether a long cycle passes one saddle of its own face, and no corner at which the rates have no value.
[[nodiscard]] bool is_ordinary_loop(const Problem& problem, const TransformedOrbit& cycle);

}  // namespace arcfold
