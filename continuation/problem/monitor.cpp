#include "continuation/problem/monitor.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>

#include "core/parallel/clock.hpp"

namespace arcfold {
namespace {

double reserve_for(double share, double work_left) { return (1 - share) * std::max(work_left, 0.0); }

}  // namespace

/// What the monitors of one analysis share.
struct Monitor::Watch {
  Observer observer;
  double deadline = 0.0;
  std::mutex mutex;
  long steps = 0;
  std::atomic<bool> stopped = false;
};

Monitor::Monitor(const Options& options, double effort)
    : watch_(std::make_shared<Watch>()), work_left_(std::floor(5e9 * effort * options.budget.effort)) {
  watch_->observer = options.observer;
  watch_->deadline = seconds_now() + options.budget.seconds;
}

bool Monitor::proceed(std::string_view stage, std::span<const double> values) {
  Watch& watch = *watch_;
  if (watch.observer) {
    const std::scoped_lock lock(watch.mutex);
    if (!stopped() && !watch.observer({stage, ++watch.steps, values})) {
      watch.stopped = true;
    }
  }
  if (std::isfinite(watch.deadline) && seconds_now() > watch.deadline) {
    watch.stopped = true;
  }
  return !stopped();
}

bool Monitor::stopped() const { return watch_->stopped.load(std::memory_order_relaxed); }

void Monitor::record(Doubt doubt) {
  const auto is_same = [&](const Doubt& known) {
    return known.code == doubt.code && known.message == doubt.message;
  };
  if (std::ranges::none_of(doubts_, is_same)) {
    doubts_.push_back(std::move(doubt));
  }
}

void Monitor::spend(double work) {
  work_left_ -= std::floor(work);
  if (!allowances_.empty()) {
    allowances_.back().spent += std::floor(work);
  }
}

void Monitor::begin_budget(double share) {
  reserve_ = reserve_for(share, work_left_);
  allowances_.push_back({share});
}

Monitor Monitor::fork() const {
  Monitor task = *this;
  task.opening_ = work_left_;
  task.allowances_.clear();
  task.doubts_.clear();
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
