#pragma once

#include <functional>
#include <utility>

#include "support/outcome.hpp"

namespace arcfold::proofs {

/// The work that one proof may do. It is counted, so that what is proved does not depend on the machine.
class Effort {
 public:
  /// `allowed` is in steps of the integrator. `proceed` reports progress, and returns whether to go on.
  explicit Effort(double allowed, std::function<bool()> proceed = {})
      : left_(allowed), proceed_(std::move(proceed)) {}

  /// Counts so many steps, and fails if the work is used up or the run has been stopped.
  Outcome<> spend(double steps) {
    left_ -= steps;
    is_stopped_ = is_stopped_ || (proceed_ && !proceed_());
    if (is_stopped_) {
      return Failure{Cause::stopped};
    }
    return left_ < 0 ? Outcome<>(Failure{Cause::out_of_effort, "the work allowed ran out (try --effort 4)"})
                     : success;
  }

 private:
  double left_;
  std::function<bool()> proceed_;
  bool is_stopped_ = false;
};

/// Whether a failure leaves no point in trying another way.
[[nodiscard]] inline bool is_final(const Failure& failure) {
  return failure.cause == Cause::stopped || failure.cause == Cause::out_of_effort;
}

}  // namespace arcfold::proofs
