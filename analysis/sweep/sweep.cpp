#include "arcfold/sweep.hpp"

#include "analysis/sweep/ledger.hpp"
#include "core/parallel/in_order.hpp"

namespace arcfold {

SweepResult sweep(const Model& model, const SweepPlan& plan, const Options& options,
                  const SweepOutput& output) {
  using namespace sweeping;
  Ledger ledger(model, plan, options, output);
  // A callback need not be safe to call from two threads.
  const int threads = model.definition().callback ? 1 : thread_count(options.threads);
  Pace pace(0.01, 1, threads);
  // The number of batches is not known in advance, so they are run in long rounds.
  while (ledger.has_work()) {
    run_in_order(Index{1024} * threads, threads, [&](Index) -> Job {
      if (!ledger.has_work()) {
        return {};
      }
      return [&, batch = std::make_shared<Batch>(ledger.hand_out(pace))]() -> Commit {
        examine(*batch, ledger.examiner(), ledger.brake(), 1);
        return [&, batch] {
          pace.learn(*batch);
          ledger.take_back(*batch);
        };
      };
    });
  }
  return ledger.finish();
}

}  // namespace arcfold
