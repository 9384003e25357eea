#pragma once

#include "analysis/sweep/batch.hpp"
#include "analysis/sweep/journal.hpp"
#include "analysis/sweep/row_layout.hpp"
#include "analysis/sweep/tally.hpp"

namespace arcfold::sweeping {

/// A checked sweep. It hands out sets and takes their outcomes back in order, whoever computes them.
class Ledger {
 public:
  /// Reads back the rows that the folder holds already. Throws `std::invalid_argument`.
  Ledger(const Model& model, const SweepPlan& plan, const Options& options, const SweepOutput& output);

  [[nodiscard]] const Examiner& examiner() const { return examiner_; }
  [[nodiscard]] Brake& brake() { return brake_; }

  [[nodiscard]] bool has_work() const { return handed_out_ < result_.sets && !brake_.is_on(); }
  [[nodiscard]] Batch hand_out(const Pace& pace);

  /// Writes the rows of the oldest batch that is out. After one that was cut short, none is written.
  void take_back(Batch& batch);

  [[nodiscard]] SweepResult finish();

 private:
  void adopt_columns(std::string_view header);
  void resume();
  void announce(std::string_view row, std::string_view outcome);

  const SweepOutput& output_;
  Brake brake_;
  std::unique_ptr<Sets> sets_;
  Examiner examiner_;
  RowLayout layout_;
  SweepResult result_;
  Tally tally_;
  std::optional<Journal> journal_;
  long handed_out_ = 0;
  bool has_gap_ = false;
};

}  // namespace arcfold::sweeping
