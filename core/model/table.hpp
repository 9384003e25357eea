#pragma once

#include <span>

#include "core/graph/graph.hpp"

namespace arcfold {

/// The broken line through two or more points with rising knots, at x. Its first and last pieces go on beyond
/// them. It is the first piece plus a ramp max(x - knot, 0) for each inner knot, so each knot is one kink.
[[nodiscard]] NodeId broken_line(Graph& graph, NodeId x, std::span<const NodeId> knots,
                                 std::span<const NodeId> values);

}  // namespace arcfold
