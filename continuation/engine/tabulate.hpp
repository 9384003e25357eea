#pragma once

#include "continuation/engine/curve.hpp"

namespace arcfold {

/// The row of a special point.
struct MarkedRow : PathPoint {
  std::size_t point = 0;       ///< Position in `Result::points`.
  bool is_bifurcation = true;  ///< False for one of the user's own points.
};

/// A branch as a result shows it, with the counts of its rows.
struct Tabulated {
  Branch branch;
  std::vector<ModeCount> modes;
  std::vector<double> positions{};          ///< Of the rows on the path.
  std::vector<std::size_t> bifurcations{};  ///< The rows that can explain a change of stability.
};

/// The branch that a trace shows: cut exactly at its margins, with a row at each special point and between
/// any two, and with rows added until straight lines between them follow the curve, if it is to be `smooth`.
[[nodiscard]] Tabulated tabulate(Curve& curve, const Trace& trace, const std::vector<MarkedRow>& marked,
                                 bool smooth = true);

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
