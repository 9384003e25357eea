#include "analysis/sweeps/batch.hpp"

#include "core/parallel/clock.hpp"
#include "core/parallel/in_order.hpp"

namespace arcfold::sweeps {

void examine(Batch& batch, const SetAnalyser& analyser, StopSignal& stop_signal, int threads) {
  const double began = seconds_now();
  batch.outcomes.reserve(batch.sets.size());
  run_in_order(std::ssize(batch.sets), threads, [&](Index k) -> Job {
    return [&, k]() -> Commit {
      auto outcome = stop_signal.is_on() ? std::nullopt : analyser.outcome(batch.sets[k]);
      return [&, k, outcome = std::move(outcome)]() mutable {
        if (outcome && std::ssize(batch.outcomes) == k) {
          batch.outcomes.push_back(std::move(*outcome));
        }
      };
    };
  });
  batch.seconds = seconds_now() - began;
}

}  // namespace arcfold::sweeps
