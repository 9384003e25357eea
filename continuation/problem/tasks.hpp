#pragma once

#include "continuation/problem/problem.hpp"
#include "core/parallel/in_order.hpp"

namespace arcfold {

/// Pieces of an analysis that can run side by side, such as branches, slices or families.
struct Tasks {
  Index count = 0;
  /// Does task i on a copy of the problem that is its own, and that lasts until the commit has run. It may
  /// read nothing that a commit changes, and it may be called a second time. In the commit, that copy
  /// has the monitor of the whole analysis.
  std::function<Commit(Index i, Problem& own)> run{};
  /// Whether task i is still needed after the commits so far. Once false, it must stay false.
  std::function<bool(Index i)> is_wanted{};
  bool is_worth_threads = true;
};

/// Has exactly the effect of running each wanted task and its commit in turn, the budget of work included.
/// Further threads run later tasks ahead of their turn, and what they find is dropped if it is not wanted by
/// then.
void run_tasks(const Problem& problem, const Tasks& tasks);

}  // namespace arcfold
