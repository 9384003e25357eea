#pragma once

#include <span>
#include <vector>

#include "core/graph/graph.hpp"

namespace arcfold {

/// An entry of a Jacobian that is not identically zero.
struct Partial {
  Index row = 0;
  Index column = 0;
  NodeId node = no_node;
};

/// Adds to the graph the derivatives of `outputs` with respect to the leaves `inputs`, in row order.
/// Each node carries only the inputs that it depends on, so the cost follows the sparsity.
[[nodiscard]] std::vector<Partial> differentiate(Graph& graph, std::span<const NodeId> outputs,
                                                 std::span<const NodeId> inputs);

}  // namespace arcfold
