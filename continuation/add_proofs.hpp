#pragma once

#include "continuation/problem/problem.hpp"

namespace arcfold {

/// Proves what can be proved of a result of the problem, for `Options::prove`.
void add_proofs(const Problem& problem, Result& result);

}  // namespace arcfold
