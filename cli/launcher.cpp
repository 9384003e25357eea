#include "cli/launcher.hpp"

#include <cstdlib>
#include <stdexcept>

#include <dlfcn.h>
#include <fmt/core.h>

#include "support/process.hpp"

namespace arcfold::cli {
namespace {

/// As Open MPI, MPICH and Slurm say it. SLURM_NTASKS would not do: a batch script has that too.
long launched_processes() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* value = std::getenv(name)) {
      return std::strtol(value, nullptr, 10);
    }
  }
  return 1;
}

}  // namespace

std::unique_ptr<sweeps::Communicator> join_ranks() {
  const long processes = launched_processes();
  if (processes <= 1) {
    return nullptr;
  }
  const auto refuse = [&](std::string_view cause) {
    return std::invalid_argument(fmt::format(
        "this is one of {} processes, which would each run the whole sweep: {}. If each has a sweep of its "
        "own, give --no-mpi",
        processes, cause));
  };
  const auto plugin = find_helper("arcfold-mpi.so");
  if (ARCFOLD_HAS_MPI == 0 || !plugin) {
    throw refuse("sharing it needs arcfold-mpi.so, from a build with -DARCFOLD_MPI=ON");
  }
  // Open MPI's own plug-ins look for its symbols among the global ones.
  void* const library = dlopen(plugin->c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* const entry = library == nullptr ? nullptr : dlsym(library, "arcfold_join_ranks");
  if (entry == nullptr) {
    throw refuse(dlerror());
  }
  std::unique_ptr<sweeps::Communicator> communicator(reinterpret_cast<sweeps::Communicator* (*)()>(entry)());
  if (communicator->size() == 1) {
    throw refuse(
        "MPI does not see the others; use the mpirun that arcfold was built with, or srun --mpi=pmix");
  }
  return communicator;
}

}  // namespace arcfold::cli
