#pragma once

#include <string>

#include "analysis/audits/trial.hpp"
#include "arcfold/verdicts.hpp"

namespace arcfold::audits {

/// `centre` less and plus `radius`, rounded outwards to two digits of the radius.
[[nodiscard]] Range window(const std::string& name, double centre, double radius);

/// The bifurcation diagram, with its cycles, over a range.
[[nodiscard]] Illustration illustrate_range(Trial trial, const Range& range);

/// The nested cycles near a special point if it has them, and otherwise the diagram through it.
[[nodiscard]] Illustration illustrate_point(const Trial& trial, const SpecialPoint& point);

/// The cycles that a search has found, or if there are none, the motion from near a focus.
[[nodiscard]] Illustration illustrate_search(Trial trial);

/// The trajectory from the trial's start state.
[[nodiscard]] Illustration illustrate_motion(Trial trial, double until);

}  // namespace arcfold::audits
