#pragma once

#include <memory>
#include <vector>

#include "arcfold/options.hpp"

namespace arcfold {

/// Asks the observer and the clock whether to go on, and keeps account of the work on cycles. Once stopped
/// it stays stopped. Each thread needs its own, from `fork`.
class Monitor {
 public:
  explicit Monitor(const Options& options, double effort = 1.0);

  bool proceed(std::string_view stage, std::span<const double> values = {});
  [[nodiscard]] bool stopped() const;

  /// Counts work, in units of about a nanosecond.
  void spend(double work);

  /// Lets the task that begins now spend this share of the work that is left.
  void begin_budget(double share);
  [[nodiscard]] bool has_budget() const { return work_left_ > reserve_; }

  /// A monitor for a task on another thread. It stops together with this one, and has its own account, which
  /// opens with all the work that is left now.
  [[nodiscard]] Monitor fork() const;

  /// Charges the work of a forked task. Less may be left by now than the task was told. If it would then
  /// have run out of a ration, nothing is charged and this returns false: the task must run again.
  [[nodiscard]] bool join(const Monitor& task);

 private:
  struct Watch;
  struct Allowance {
    double share;
    double spent = 0.0;
  };

  std::shared_ptr<Watch> watch_;
  double work_left_;  ///< A whole number, so that the order of the charges does not round it.
  double reserve_ = 0.0;
  double opening_ = 0.0;
  std::vector<Allowance> allowances_;
};

}  // namespace arcfold
