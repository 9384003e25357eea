#pragma once

#include "core/field/field.hpp"

namespace arcfold {

/// The values of single states at which the rates divide by 0, as they do at x = -k in x / (k + x). Only a
/// divisor that is linear in one state counts.
class Poles {
 public:
  explicit Poles(const SharedProgram& program);

  /// Those of one state, at these values of the free parameters.
  [[nodiscard]] std::vector<double> of_state(Index state, const Eigen::Ref<const Vector>& parameters);

 private:
  struct Divisor {
    Slot slot;
    Index state;
  };

  SharedProgram program_;
  std::vector<Divisor> divisors_;
  std::vector<double> slots_;
};

}  // namespace arcfold
