#pragma once

#include "models/reading/expander.hpp"
#include "models/reading/program.hpp"

namespace arcfold::reading {

/// Fails at the first name that is not declared or is misused, even in a formula that nothing needs. Only
/// an element of an array may be missing from a branch of a conditional, as at the edge of a grid: that
/// fails if the branch is taken.
void check_names(const Program& program);

/// Fails if the formulas would pass the limit of terms once their calls and sums are written out. It only
/// counts, so the refusal is quick. A sum whose bounds follow an argument or a counter is taken to have one
/// summand, and is left to the expander's own count.
void check_size(const Program& program, Expander& expander);

}  // namespace arcfold::reading
