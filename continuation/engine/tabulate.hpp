#pragma once

#include "continuation/engine/segment.hpp"
#include "continuation/engine/tracer.hpp"

namespace arcfold {

/// A special point on a path.
struct SpecialPointOnPath : PathPoint {
  std::size_t point = 0;  ///< Position in `Result::points`.
};

/// The branch that a trace shows: cut exactly at its margins, with a row at each landmark and between
/// any two, and with rows added until straight lines between them follow the curve. `on_row` sees the sample
/// of each row.
[[nodiscard]] Branch tabulate(Curve& curve, const Trace& trace,
                              const std::vector<SpecialPointOnPath>& landmarks,
                              const std::function<void(const Sample&, Branch&)>& on_row = {});

}  // namespace arcfold
