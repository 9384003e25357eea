#include "continuation/problem/monitor.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>

#include "core/parallel/clock.hpp"
#include "support/constants.hpp"

namespace arcfold {
namespace {

/// In seconds: how often long work asks the observer, and how long it may go on after a stop.
constexpr double question_interval = 0.05;
constexpr double time_to_finish = 0.3;

double reserve_for(double share, double work_left) { return (1 - share) * std::max(work_left, 0.0); }

}  // namespace

/// What the monitors of one analysis share.
struct Monitor::Watch {
  Observer observer;
  double deadline = 0.0;
  std::mutex mutex;
  std::string stage = "census";
  long steps = 0;
  std::atomic<double> next_question = 0.0;
  std::atomic<double> stop_time = infinity;

  void ask(std::span<const double> values) {
    try {
      if (stop_time == infinity && !observer({stage, steps, values})) {
        stop_time = seconds_now();
      }
    } catch (...) {
      stop_time = seconds_now();  // The other threads must not go on either.
      throw;
    }
  }

  void check_deadline() {
    if (deadline < infinity && stop_time == infinity && seconds_now() > deadline) {
      // The lock makes sure that the observer is not in a call once the run counts as stopped.
      const std::scoped_lock lock(mutex);
      stop_time = std::min<double>(stop_time, deadline);
    }
  }
};

Monitor::Monitor(const Options& options, double effort, bool rewards_progress)
    : watch_(std::make_shared<Watch>()),
      all_work_(std::floor(7e9 * effort * options.budget.effort)),
      rewards_progress_(rewards_progress) {
  watch_->observer = options.observer;
  watch_->next_question = seconds_now() + question_interval;
  watch_->deadline = seconds_now() + options.budget.seconds;
}

bool Monitor::proceed(std::string_view stage, std::span<const double> values) {
  Watch& watch = *watch_;
  if (watch.observer) {
    const std::scoped_lock lock(watch.mutex);
    watch.stage = stage;
    ++watch.steps;
    watch.ask(values);
    watch.next_question = seconds_now() + question_interval;
  }
  watch.check_deadline();
  return !stopped();
}

bool Monitor::stopped() const { return watch_->stop_time.load(std::memory_order_relaxed) < infinity; }

bool Monitor::has_observer() const { return static_cast<bool>(watch_->observer); }

bool Monitor::is_overdue() const {
  Watch& watch = *watch_;
  if (watch.observer && seconds_now() > watch.next_question) {
    const std::scoped_lock lock(watch.mutex);
    watch.ask({});
    watch.next_question = seconds_now() + question_interval;
  }
  watch.check_deadline();
  return stopped() && seconds_now() > watch.stop_time + time_to_finish;
}

void Monitor::record(Doubt doubt) {
  const auto is_same = [&](const Doubt& known) {
    return known.code == doubt.code && known.message == doubt.message;
  };
  if (std::ranges::none_of(doubts_, is_same)) {
    doubts_.push_back(std::move(doubt));
  }
}

/// The rate is enough for the spikes of Hindmarsh and Rose's burster. Only a little can be saved up, or an
/// easy family could waste much at a hard end.
void Monitor::earn(double share_of_range) {
  constexpr double rate = 6;
  constexpr double most_saved = 0.4;
  if (rewards_progress_) {
    earned_ = std::floor(std::min(earned_ + rate * share_of_range * all_work_, most_saved * all_work_));
  }
}

void Monitor::spend(double work) {
  const double covered = std::min(earned_, std::floor(work));
  earned_ -= covered;
  earned_and_spent_ += covered;
  work -= covered;
  work_left_ -= std::floor(work);
  if (!allowances_.empty()) {
    allowances_.back().spent += std::floor(work);
  }
}

void Monitor::begin_budget(double share) {
  if (share > 0) {
    reserve_ = reserve_for(share, work_left_);
    allowances_.push_back({share});
  }
}

Monitor Monitor::fork() const {
  Monitor task = *this;
  task.opening_ = work_left_;
  task.allowances_.clear();
  task.doubts_.clear();
  task.earned_ = task.earned_and_spent_ = 0.0;
  task.begin_budget(1.0);
  return task;
}

bool Monitor::join(const Monitor& task) {
  double left = work_left_;
  for (const auto& [share, spent] : task.allowances_) {
    if (task.opening_ != work_left_ && !stopped() && !(left - spent > reserve_for(share, left))) {
      return false;
    }
    left -= spent;
  }
  spend(work_left_ - left);
  for (const Doubt& doubt : task.doubts_) {
    record(doubt);
  }
  return true;
}

}  // namespace arcfold
