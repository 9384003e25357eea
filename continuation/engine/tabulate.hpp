#pragma once

#include "continuation/engine/curve.hpp"

namespace arcfold {

/// The row of a special point.
struct MarkedRow : PathPoint {
  std::size_t point = 0;  ///< Position in `Result::points`.
};

/// A branch as a result shows it, with the counts of its rows.
struct Tabulated {
  Branch branch;
  std::vector<ModeCount> modes;
};

/// The branch that a trace shows: cut exactly at its margins, with a row at each special point and between
/// any two, and with rows added until straight lines between them follow the curve.
[[nodiscard]] Tabulated tabulate(Curve& curve, const Trace& trace, const std::vector<MarkedRow>& marked);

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
