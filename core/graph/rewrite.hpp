#pragma once

#include <functional>
#include <optional>
#include <span>
#include <unordered_set>
#include <vector>

#include "core/graph/graph.hpp"

namespace arcfold {

/// Given a node whose operands are already rewritten, and its old number, returns what replaces it, or
/// `no_node` to keep it.
using RewriteRule = std::function<NodeId(const Node& node, NodeId old)>;

/// Rebuilds `roots` from the leaves up under `rule`, simplifying on the way.
[[nodiscard]] std::vector<NodeId> rewrite(Graph& graph, std::span<const NodeId> roots,
                                          const RewriteRule& rule);

/// The nodes that `root` depends on, in ascending order, at a cost that follows their number alone.
[[nodiscard]] std::vector<NodeId> subgraph(const Graph& graph, NodeId root);

/// Those of them without whose value `root` has none. The branches of a conditional are not among them.
[[nodiscard]] std::vector<NodeId> unconditional_parts(const Graph& graph, NodeId root);

/// g such that `formula` = `factor` * g identically, where the formula's structure shows one. It does not
/// look into the nodes in `closed`.
[[nodiscard]] std::optional<NodeId> divide_out(Graph& graph, NodeId formula, NodeId factor,
                                               const std::unordered_set<NodeId>& closed = {});

}  // namespace arcfold
