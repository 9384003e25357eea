#pragma once

#include "continuation/engine/tabulate.hpp"

namespace arcfold {

/// A doubt that has not been logged yet, since later work may remove its cause.
struct PendingDoubt {
  DoubtCode code;
  std::string message;
  Vector from{};  ///< These three are as for `Problem::doubt`.
  Vector to{};
  std::string advice{};
};

/// The checks that every branch must pass: it was followed to its ends, its stability is known, and in one
/// parameter each change of its stability has a special point.
[[nodiscard]] std::vector<PendingDoubt> check_branch(const Curve& curve, const Trace& trace,
                                                     const Tabulated& table);

}  // namespace arcfold
