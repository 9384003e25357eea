#pragma once

#include <algorithm>

#include "analysis/sweeps/row_file.hpp"
#include "analysis/sweeps/row_layout.hpp"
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

/// A checked sweep. It hands out sets and takes their outcomes back in order, whoever computes them.
class Scheduler {
 public:
  /// Reads back the rows that the folder holds already. Throws `std::invalid_argument`.
  Scheduler(const Model& model, const SweepPlan& plan, const Options& options, const SweepOutput& output);

  [[nodiscard]] const SetAnalyser& analyser() const { return analyser_; }
  [[nodiscard]] StopSignal& stop_signal() { return stop_signal_; }

  [[nodiscard]] bool has_work() const { return handed_out_ < result_.sets && !stop_signal_.is_on(); }
  [[nodiscard]] Batch hand_out(const BatchSizer& sizer);

  /// Writes the rows of the oldest batch that is out. After one that was cut short, none is written.
  void take_back(Batch& batch);

  [[nodiscard]] SweepResult finish();

 private:
  void adopt_columns(std::string_view header);
  void resume();
  /// Counts the next row in the summary and the map, and passes it on.
  void announce(std::string_view row, std::string_view outcome);

  const SweepOutput& output_;
  StopSignal stop_signal_;
  Model model_;
  std::unique_ptr<Sets> sets_;
  SetAnalyser analyser_;
  RowLayout layout_;
  SweepResult result_;
  std::vector<SweepAxis> mapped_;  ///< The axes of the map before they were thinned.
  std::optional<RowFile> row_file_;
  long handed_out_ = 0;
  bool has_gap_ = false;
};

}  // namespace arcfold::sweeps
