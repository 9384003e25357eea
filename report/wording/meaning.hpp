#pragma once

#include <string>
#include <vector>

#include "arcfold/result.hpp"
#include "results/point_types.hpp"

namespace arcfold::report {

/// What happens at a point, as in "Hopf, supercritical: a stable cycle appears for p above 0.23333". It says
/// only what the point's coefficients show. The parameter gets enough digits to tell it from the `others`.
[[nodiscard]] std::string meaning(const SpecialPoint& point, const std::vector<SpecialPoint>& others);

/// The parameters that the analysis neither varied nor solved for.
[[nodiscard]] Values fixed_parameters(const Result& result);

}  // namespace arcfold::report
