#pragma once

#include "analysis/audits/trial.hpp"

// Whether all that a verdict rests on is proved. A stated formula is evaluated in floating point, so a
// verdict that needs one is not.

namespace arcfold::audits {

[[nodiscard]] bool are_equilibria_proved(const Trial& trial, const Result& search);
[[nodiscard]] bool are_cycles_proved(const Trial& trial, const Result& search);
[[nodiscard]] bool is_point_proved(const Claim& claim, const SpecialPoint& point);

}  // namespace arcfold::audits
