#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "arcfold/decimal.hpp"
#include "core/graph/operation.hpp"
#include "core/numbers/index.hpp"

namespace arcfold {

using NodeId = std::int32_t;
inline constexpr NodeId no_node = -1;

struct Node {
  Op op = Op::constant;
  NodeId a = no_node;
  NodeId b = no_node;
  NodeId c = no_node;
  std::int32_t k = 0;

  [[nodiscard]] std::array<NodeId, 3> operands() const { return {a, b, c}; }
  bool operator==(const Node&) const = default;
};

/// Formulas as a directed acyclic graph in which equal subexpressions are one node.
///
/// Operands precede their users, so every pass is a loop over node numbers and none recurses. Only
/// identities that hold at every precision are applied: 0.1 + 0.2 stays a sum.
class Graph {
 public:
  static constexpr NodeId zero = 0;
  static constexpr NodeId one = 1;

  Graph();

  NodeId constant(const Decimal& value);
  NodeId state(Index index) { return intern({.op = Op::state, .k = static_cast<std::int32_t>(index)}); }
  NodeId parameter(Index index) {
    return intern({.op = Op::parameter, .k = static_cast<std::int32_t>(index)});
  }
  NodeId pi() { return apply(Op::acos, neg(one)); }

  /// The node for an operation on existing nodes.
  NodeId apply(Node node);
  NodeId apply(Op op, NodeId a, NodeId b = no_node, NodeId c = no_node) { return apply({op, a, b, c}); }
  NodeId add(NodeId a, NodeId b);
  NodeId sub(NodeId a, NodeId b);
  NodeId mul(NodeId a, NodeId b);
  NodeId div(NodeId a, NodeId b);
  NodeId neg(NodeId a);
  NodeId powi(NodeId a, std::int32_t exponent);

  [[nodiscard]] Index size() const { return std::ssize(nodes_); }
  /// A copy, since adding nodes moves them.
  [[nodiscard]] Node operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] const Decimal& literal(NodeId id) const { return constants_[nodes_[id].k]; }

  /// The node's value, if it is a literal with no rounding error.
  [[nodiscard]] std::optional<double> exact_value(NodeId id) const;

  /// The nodes that `roots` depend on, themselves included, in ascending order.
  [[nodiscard]] std::vector<NodeId> reachable(std::span<const NodeId> roots) const;

 private:
  NodeId intern(const Node& node);
  NodeId pow(NodeId base, NodeId exponent);
  /// The literal for a op b, where both are small whole numbers.
  std::optional<NodeId> fold(Op op, NodeId a, NodeId b);

  std::vector<Node> nodes_;
  std::vector<NodeId> table_;  ///< Open-addressed set of node numbers; its size is a power of two.
  std::vector<Decimal> constants_;
  std::unordered_map<std::string, NodeId> constant_nodes_;
};

}  // namespace arcfold
