#pragma once

#include <memory>

#include "analysis/sweeps/communicator.hpp"

namespace arcfold::cli {

/// The processes that mpirun or srun has started with this one, or nothing if it is alone. Only then is MPI
/// loaded, which would slow every start. Throws `std::invalid_argument` if they cannot work together.
[[nodiscard]] std::unique_ptr<sweeps::Communicator> join_ranks();

}  // namespace arcfold::cli
