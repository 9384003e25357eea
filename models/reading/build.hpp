#pragma once

#include "arcfold/model.hpp"
#include "models/reading/program.hpp"

namespace arcfold::reading {

/// Checks the program, and expands its formulas into the model that it states.
[[nodiscard]] Model build(Program program);

}  // namespace arcfold::reading
