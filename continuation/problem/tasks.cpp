#include "continuation/problem/tasks.hpp"

namespace arcfold {

void run_tasks(const Problem& problem, const Tasks& tasks) {
  const bool is_serial = !tasks.is_worth_threads || calls_user_code(problem.model(), problem.options());
  const auto is_wanted = [&](Index i) { return !tasks.is_wanted || tasks.is_wanted(i); };
  Index commits = 0;
  run_in_order(tasks.count, is_serial ? 1 : problem.options().threads, [&](Index i) -> Job {
    if (problem.monitor().stopped() || !is_wanted(i)) {
      return {};
    }
    return [&, i, seen = commits, own = std::make_shared<Problem>(problem.fork())]() -> Commit {
      return [&, i, seen, own, commit = tasks.run(i, *own)] {
        if (commits != seen && !is_wanted(i)) {
          return;
        }
        ++commits;
        if (problem.monitor().join(own->monitor())) {
          own->share_monitor(problem);
          commit();
          return;
        }
        Problem again = problem.fork();
        const Commit second = tasks.run(i, again);
        if (problem.monitor().join(again.monitor())) {
          again.share_monitor(problem);
          second();
        }
      };
    };
  });
}

}  // namespace arcfold
