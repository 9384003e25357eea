#pragma once

#include <functional>

#include "core/numbers/index.hpp"

namespace arcfold {

/// Takes in what a job has found. It runs alone, after the commits of all earlier jobs.
using Commit = std::function<void()>;

/// Work that touches nothing shared, so that it may run beside other jobs and commits.
using Job = std::function<Commit()>;

/// The number of threads for a request: itself, or for 0 OMP_NUM_THREADS, or else one for each core that the
/// process may use.
[[nodiscard]] int thread_count(int requested);

/// Runs the jobs `prepare(0)` to `prepare(count - 1)`, and their commits in that order.
///
/// `prepare` runs alone and in order, and may return no job. With one thread it sees all earlier commits;
/// with more it may not, so a commit must test again whatever made its job wanted. Then the outcome does
/// not depend on the number of threads. Only a few jobs for each thread are ever waiting to commit. An
/// exception ends the run, and is thrown on at the turn of its job. A run within a job gets only the threads
/// that the runs around it leave idle.
void run_in_order(Index count, int threads, const std::function<Job(Index)>& prepare);

}  // namespace arcfold
