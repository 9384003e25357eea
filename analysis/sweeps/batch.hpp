#pragma once

#include <algorithm>

#include "analysis/sweeps/set_analyser.hpp"

namespace arcfold::sweeps {

/// Sets that follow each other, and are handed out together.
struct Batch {
  std::vector<ParameterSet> sets{};
  std::vector<std::string> outcomes{};  ///< Fewer than the sets, if the sweep was stopped.
  double seconds = 0.0;                 ///< That they took.
};

/// Fills in the outcomes and the time.
void examine(Batch& batch, const SetAnalyser& analyser, StopSignal& stop_signal, int threads);

/// Sizes batches to take about a given time: long enough to hide the cost of handing them out, and short
/// enough that all workers finish together, and that a kill loses little. No row depends on it.
class BatchSizer {
 public:
  BatchSizer(double seconds, long least, long workers)
      : seconds_(seconds), least_(least), workers_(workers), size_(least) {}

  [[nodiscard]] long size(long remaining) const {
    return std::min({size_, least_ + remaining / (2 * workers_), remaining});
  }

  void learn(const Batch& batch) {
    const auto count = static_cast<double>(batch.sets.size());
    const double fitting = count * std::min(seconds_ / (batch.seconds + 1e-9), 2.0);
    size_ = std::clamp(static_cast<long>(fitting), least_, 512 * least_);
  }

 private:
  double seconds_;
  long least_;
  long workers_;
  long size_;
};

}  // namespace arcfold::sweeps
