#pragma once

#include <vector>

#include "continuation/problem/problem.hpp"

namespace arcfold {

/// For each state, whether no orbit from the start's side can make it negative, at any value of the varied
/// parameters.
///
/// These are the largest set of states that start at 0 or above, and whose rates are not negative at 0 while
/// the others of the set are not negative (Nagumo's condition). A state with a negative lower bound in the
/// box is never among them, and neither is an angle or a state of a callback. A start of exactly 0 counts as
/// the positive side, as it does for a population, unless the equations make the negative side a mirror image
/// of that.
[[nodiscard]] std::vector<bool> nonnegative_states(const Problem& problem);

}  // namespace arcfold
