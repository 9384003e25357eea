#pragma once

#include "models/reading/expander.hpp"
#include "models/reading/program.hpp"

namespace arcfold::reading {

/// Fails if the formulas would pass the limit of terms once their calls and sums are written out. It only
/// counts, so the refusal is quick. A sum whose bounds follow an argument or a counter is taken to have one
/// summand, and is left to the expander's own count.
void check_size(const Program& program, Expander& expander);

}  // namespace arcfold::reading
