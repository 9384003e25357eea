#pragma once

#include "models/reading/program.hpp"

namespace arcfold::ode {

/// Turns each call of a function that the file does not define into the built-in one of that name, and
/// refuses those of XPPAUT's functions that arcfold lacks.
void link_functions(reading::Program& program);

}  // namespace arcfold::ode
