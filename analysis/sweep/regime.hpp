#pragma once

#include "arcfold/sweep_result.hpp"
#include "problem/problem.hpp"

namespace arcfold::sweeping {

/// The regime that follows from what was found for a problem without varied parameters.
[[nodiscard]] RegimeKind regime_of(const Problem& problem, const Result& result, bool cycles_were_sought);

}  // namespace arcfold::sweeping
