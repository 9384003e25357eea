#pragma once

#include "continuation/problem/problem.hpp"

namespace arcfold {

/// Searches a problem without varied parameters for its equilibria, lists them in `result` with the account
/// of the search, and returns them. A large model's are only listed.
std::vector<Vector> count_equilibria(Problem& problem, Result& result);

}  // namespace arcfold
