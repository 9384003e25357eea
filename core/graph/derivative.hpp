#pragma once

#include <optional>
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

/// A quantity that depends on many states, and on which many rates depend, such as a mean or a force of
/// infection. Written out, it would fill the Jacobian.
struct SharedQuantity {
  NodeId node = no_node;
  bool is_excess = false;  ///< It is one of `Sharing::excesses`.
};

/// Asks for shared quantities to be kept apart.
struct Sharing {
  Index states = 0;                ///< The first so many inputs are the states, and the outputs their rates.
  std::vector<NodeId> excesses{};  ///< These are kept apart however few rates use them.
};

/// The Jacobian by the states is S + U V, where U holds the derivatives of the outputs by the shared
/// quantities, and V those of the shared quantities by the states.
struct Derivatives {
  /// In row order. Shared quantity j has the row after the outputs, and the column after the inputs, that is
  /// numbered j. The derivatives by the inputs that are no states are total ones.
  std::vector<Partial> entries;
  std::vector<SharedQuantity> shared;
};

/// Adds to the graph the derivatives of `outputs` with respect to the leaves `inputs`. Each node carries only
/// the inputs that it depends on, so the cost follows the sparsity.
[[nodiscard]] Derivatives differentiate(Graph& graph, std::span<const NodeId> outputs,
                                        std::span<const NodeId> inputs,
                                        const std::optional<Sharing>& sharing = {});

/// The derivatives of `outputs` in one direction. `slopes` holds that of each leaf that changes, and gains
/// those of the other nodes, so that a later call finds them.
[[nodiscard]] std::vector<NodeId> derivative_along(Graph& graph, std::span<const NodeId> outputs,
                                                   std::unordered_map<NodeId, NodeId>& slopes);

}  // namespace arcfold
