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

}  // namespace arcfold
