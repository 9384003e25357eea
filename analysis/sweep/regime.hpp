#pragma once

#include "arcfold/sweep_result.hpp"
#include "problem/problem.hpp"

namespace arcfold::sweeping {

[[nodiscard]] inline bool is_stable(const Equilibrium& equilibrium) {
  return equilibrium.kind.starts_with("stable");
}

/// The regime that follows from what was found for a problem without varied parameters.
[[nodiscard]] RegimeKind regime_of(const Problem& problem, const Result& result, bool cycles_were_sought);

}  // namespace arcfold::sweeping
