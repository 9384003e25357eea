#pragma once

#include "arcfold/sweep_result.hpp"
#include "continuation/problem/problem.hpp"

namespace arcfold::sweeps {

/// The regime that follows from what was found for a problem without varied parameters. What is unreachable
/// must have been dropped from the result.
[[nodiscard]] RegimeKind regime_of(const Problem& problem, const Result& result);

}  // namespace arcfold::sweeps
