#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "arcfold/options.hpp"

namespace arcfold {

/// Keeps the account of one analysis: it asks the observer and the clock whether to go on, counts the work on
/// cycles, and holds the log of doubts. Every sub-analysis shares it, so none can lose a doubt. Once stopped
/// it stays stopped. Each thread needs its own, from `fork`.
class Monitor {
 public:
  /// The work on cycles may be `effort` times the usual. See `earn` for `rewards_progress`.
  explicit Monitor(const Options& options, double effort = 1.0, bool rewards_progress = false);

  /// Counts a step of the named stage, and returns whether to go on.
  bool proceed(std::string_view stage, std::span<const double> values = {});
  [[nodiscard]] bool stopped() const;
  [[nodiscard]] bool has_observer() const;
  /// Whether the run was stopped so long ago that there is no time left to finish what was found. Work that
  /// takes no steps calls this, so it also asks the observer and the clock, at most 20 times a second.
  [[nodiscard]] bool is_overdue() const;

  /// Adds a doubt to the log, unless the same one is there already.
  void record(Doubt doubt);
  [[nodiscard]] const std::vector<Doubt>& doubts() const { return doubts_; }
  /// Empties the log. It is for a task that only checks a result, and that counts as no check if it has
  /// doubts.
  [[nodiscard]] std::vector<Doubt> take_doubts() { return std::exchange(doubts_, {}); }

  /// Counts work, in units of about a nanosecond.
  void spend(double work);

  /// Lets the task that begins now spend this share of the work that is left. A share of 0 changes nothing.
  void begin_budget(double share);
  [[nodiscard]] bool has_budget() const { return work_left_ + earned_ > reserve_; }
  /// Whether so little of all the work is left that a new branch would get no further than its first steps.
  [[nodiscard]] bool is_nearly_spent() const { return work_left_ < 0.02 * all_work_; }

  /// Rewards the task for a stable cycle over this further share of the parameter's range, if this monitor
  /// rewards progress. What it earns is spent first, and is lost when the task ends. So a long family of
  /// attractors goes on, and one that winds for ever within a narrow range does not.
  void earn(double share_of_range);
  /// Grants the task once more what it has earned and spent, for the special points of what it has traced.
  void renew_earnings() { earned_ += std::exchange(earned_and_spent_, 0.0); }

  /// From now on this one counts its steps, and stops, together with the other.
  void stop_with(const Monitor& other) { watch_ = other.watch_; }

  /// A monitor for a task on another thread. It stops together with this one, and has its own account, which
  /// opens with all the work that is left now.
  [[nodiscard]] Monitor fork() const;

  /// Takes over the doubts of a forked task, and charges its work. Less may be left by now than the task was
  /// told. If it would then have run out of its budget, nothing is charged and this returns false: the task
  /// must run again.
  [[nodiscard]] bool join(const Monitor& task);

 private:
  struct Watch;
  struct Allowance {
    double share;
    double spent = 0.0;
  };

  std::shared_ptr<Watch> watch_;
  double all_work_;
  double work_left_ = all_work_;  ///< A whole number, so that the order of the charges does not round it.
  bool rewards_progress_;
  double earned_ = 0.0;
  double earned_and_spent_ = 0.0;
  double reserve_ = 0.0;
  double opening_ = 0.0;
  std::vector<Allowance> allowances_;
  std::vector<Doubt> doubts_;
};

}  // namespace arcfold
