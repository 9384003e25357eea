#include "continuation/run_analysis.hpp"

#include <future>
#include <mutex>
#include <thread>

#include "continuation/reach/reach.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

Result finish(const Problem& problem, DiagramBuilder diagram) {
  Result result = std::move(diagram).finish();
  close_result(problem, result);
  Reachability(problem).mark(result);
  return result;
}

/// What an analysis on another thread has found so far.
struct Checkpoint {
  std::mutex mutex;
  DiagramBuilder diagram;
};

}  // namespace

Result run_analysis(Problem problem, Result begun, bool is_slow, Analysis analysis) {
  const Options& options = problem.options();
  const bool can_be_stopped = options.observer || std::isfinite(options.budget.seconds);
  // A user's callback may refer to data that is gone once this function has returned.
  if (!can_be_stopped || !(is_slow || problem.states() > most_states::short_steps) ||
      problem.system().plain()->is_callback()) {
    DiagramBuilder diagram(std::move(begun));
    analysis(problem, diagram);
    return finish(problem, std::move(diagram));
  }
  const Problem watcher = problem.fork();
  const auto checkpoint = std::make_shared<Checkpoint>();
  checkpoint->diagram.result = begun;
  std::packaged_task task([problem = std::move(problem), diagram = DiagramBuilder(std::move(begun)),
                           analysis = std::move(analysis), checkpoint]() mutable {
    diagram.on_progress = [&](const DiagramBuilder& so_far) {
      DiagramBuilder copy = so_far;
      copy.on_progress = nullptr;
      copy.result.doubts = problem.monitor().doubts();
      const std::scoped_lock lock(checkpoint->mutex);
      checkpoint->diagram = std::move(copy);
    };
    analysis(problem, diagram);
    return finish(problem, std::move(diagram));
  });
  std::future<Result> result = task.get_future();
  std::thread worker(std::move(task));
  const auto is_done_within = [&](int milliseconds) {
    return result.wait_for(std::chrono::milliseconds(milliseconds)) == std::future_status::ready;
  };
  std::exception_ptr thrown;
  try {
    while (!is_done_within(20) && !watcher.monitor().is_overdue()) {
    }
  } catch (...) {
    thrown = std::current_exception();  // It came from the observer, which has thereby stopped the run.
  }
  const bool is_done = is_done_within(300);
  is_done ? worker.join() : worker.detach();
  if (thrown) {
    std::rethrow_exception(thrown);
  }
  if (is_done) {
    return result.get();
  }
  const std::scoped_lock lock(checkpoint->mutex);
  return finish(watcher, std::move(checkpoint->diagram));
}

}  // namespace arcfold
