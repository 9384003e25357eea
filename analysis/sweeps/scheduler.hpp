#pragma once

#include "analysis/sweeps/batch.hpp"
#include "analysis/sweeps/row_file.hpp"
#include "analysis/sweeps/row_layout.hpp"
#include "analysis/sweeps/tally.hpp"

namespace arcfold::sweeps {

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
  void announce(std::string_view row, std::string_view outcome);

  const SweepOutput& output_;
  StopSignal stop_signal_;
  std::unique_ptr<Sets> sets_;
  SetAnalyser analyser_;
  RowLayout layout_;
  SweepResult result_;
  Tally tally_;
  std::optional<RowFile> row_file_;
  long handed_out_ = 0;
  bool has_gap_ = false;
};

}  // namespace arcfold::sweeps
