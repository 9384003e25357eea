#pragma once

#include "sweep_arguments.hpp"

namespace arcfold::cli {

/// Runs a sweep, alone or as one of the ranks of an MPI job. Returns the exit status.
[[nodiscard]] int run_sweep(const SweepArguments& arguments, Arguments common);

}  // namespace arcfold::cli
