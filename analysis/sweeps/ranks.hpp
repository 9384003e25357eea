#pragma once

#include "analysis/sweeps/communicator.hpp"
#include "arcfold/sweep.hpp"

namespace arcfold::sweeps {

/// What every rank reads from the same command line.
struct Request {
  Model model;
  SweepPlan plan;
  Options options;  ///< Here 0 threads are one for each rank, since the launcher has shared out the cores.
};

/// On rank 0: `sweep`, with batches handed to whichever rank is free, itself among them. Only this rank reads
/// the sets and writes the rows. However it ends, the others then wait for `dismiss`.
SweepResult lead_sweep(Communicator& communicator, const Request& request, const SweepOutput& output);

/// On rank 0: ends `serve_sweep` on the others, whether or not there has been a sweep.
void dismiss(Communicator& communicator);

/// On the other ranks. The request is read only once rank 0 has found its own sound, so that bad input is
/// reported once. Throws `std::invalid_argument` if the two differ.
void serve_sweep(Communicator& communicator, const std::function<Request()>& read_request);

}  // namespace arcfold::sweeps
