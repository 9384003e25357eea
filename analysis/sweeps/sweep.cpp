#include "arcfold/sweep.hpp"

#include "analysis/sweeps/scheduler.hpp"
#include "core/parallel/in_order.hpp"

namespace arcfold {

SweepResult sweep(const Model& model, const SweepPlan& plan, const Options& options,
                  const SweepOutput& output) {
  using namespace sweeps;
  Scheduler scheduler(model, plan, options, output);
  // A callback need not be safe to call from two threads.
  const int threads = model.definition().callback ? 1 : thread_count(options.threads);
  BatchSizer sizer(0.01, 1, threads);
  // The number of batches is not known in advance, so they are run in long rounds.
  while (scheduler.has_work()) {
    run_in_order(Index{1024} * threads, threads, [&](Index) -> Job {
      if (!scheduler.has_work()) {
        return {};
      }
      return [&, batch = std::make_shared<Batch>(scheduler.hand_out(sizer))]() -> Commit {
        examine(*batch, scheduler.analyser(), scheduler.stop_signal(), 1);
        return [&, batch] {
          sizer.learn(*batch);
          scheduler.take_back(*batch);
        };
      };
    });
  }
  return scheduler.finish();
}

}  // namespace arcfold
