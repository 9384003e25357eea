#pragma once

#include <vector>

#include "models/reading/program.hpp"

namespace arcfold::reading {

/// Fails at the first name that is not declared or is misused, even in a formula that nothing needs. Only
/// an element of an array may be missing from a branch of a conditional, as at the edge of a grid: that
/// fails if the branch is taken.
void check_names(const Program& program);

[[noreturn]] void fail_undefined(const Program& program, const Symbol& symbol, Place place);

/// The functions, each after those that it calls. Fails if one calls itself.
[[nodiscard]] std::vector<SymbolId> functions_in_order(const Program& program);

}  // namespace arcfold::reading
