#pragma once

namespace arcfold::cli {

/// Says on standard error how far a sweep has come: in one line that is rewritten on a terminal, and
/// elsewhere, as in the log of a batch job, in a line now and then.
class SweepProgress {
 public:
  /// Rows that are printed on a terminal are their own sign of progress.
  explicit SweepProgress(bool prints_rows);
  SweepProgress(const SweepProgress&) = delete;
  SweepProgress& operator=(const SweepProgress&) = delete;
  ~SweepProgress();

  /// The first call gives the rows that were resumed.
  void show(long rows, long sets);

 private:
  bool is_terminal_;
  bool is_silent_;
  bool has_shown_ = false;
  long first_rows_ = -1;
  double began_ = 0.0;
  double next_time_ = 0.0;  ///< In seconds from `began_`.
};

}  // namespace arcfold::cli
