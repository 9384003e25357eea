#pragma once

#include <atomic>
#include <mutex>

#include "arcfold/options.hpp"
#include "core/parallel/clock.hpp"

namespace arcfold::sweeps {

/// Asks a sweep's observer and the clock whether to go on, for all its threads. Once on, it stays on.
class StopSignal {
 public:
  explicit StopSignal(const Options& options)
      : observer_(options.observer), deadline_(seconds_now() + options.budget.seconds) {}

  [[nodiscard]] bool is_on() const { return is_on_; }
  void apply() { is_on_ = true; }

  /// Tells the observer how far the sweep has come.
  void report(long rows, long sets) {
    const std::scoped_lock lock(mutex_);
    rows_ = rows;
    sets_ = static_cast<double>(sets);
    ask();
  }

  /// From within an analysis, which may be long. It costs little more than reading the clock.
  bool proceed() {
    if (seconds_now() > next_question_) {
      const std::scoped_lock lock(mutex_);
      ask();
    }
    return !is_on_;
  }

  /// What the observer threw must not pass for the failure of one set.
  void rethrow() {
    const std::scoped_lock lock(mutex_);
    if (thrown_) {
      std::rethrow_exception(thrown_);
    }
  }

 private:
  void ask() {
    next_question_ = seconds_now() + 0.02;
    try {
      if (!is_on_ &&
          ((observer_ && !observer_({"sweep", rows_, {&sets_, 1}})) || seconds_now() > deadline_)) {
        apply();
      }
    } catch (...) {
      thrown_ = std::current_exception();
      apply();
    }
  }

  Observer observer_;
  double deadline_;
  std::atomic<bool> is_on_ = false;
  std::atomic<double> next_question_ = 0.0;
  std::mutex mutex_;
  std::exception_ptr thrown_;
  long rows_ = 0;
  double sets_ = 0.0;
};

}  // namespace arcfold::sweeps
