#pragma once

#include <optional>
#include <string>

#include "continuation/problem/problem.hpp"

namespace arcfold {

/// A state whose rate is proved to keep its sign in the whole region, bounded or not. The model then has
/// neither equilibria nor cycles there.
[[nodiscard]] std::optional<Index> state_never_at_rest(const Problem& problem);

/// What in the form of the equations keeps every equilibrium from being isolated, in words for the user.
[[nodiscard]] std::optional<std::string> obstacle_to_isolation(const Problem& problem);

}  // namespace arcfold
