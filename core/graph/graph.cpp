#include "core/graph/graph.hpp"

#include <algorithm>
#include <cmath>

namespace arcfold {
namespace {

std::size_t hash(const Node& node) {
  auto mixed = static_cast<std::uint64_t>(node.op);
  for (const std::int32_t part : {node.a, node.b, node.c, node.k}) {
    mixed = (mixed ^ static_cast<std::uint32_t>(part)) * 0x9E3779B97F4A7C15ULL;
    mixed ^= mixed >> 32U;
  }
  return mixed;
}

bool is_small_whole(std::optional<double> value) {
  return value && std::floor(*value) == *value && std::abs(*value) <= 10'000;
}

std::optional<NodeId> value_at_zero(Op op) {
  if (is_odd(op) || op == Op::sqrt || op == Op::abs || op == Op::floor) {
    return Graph::zero;
  }
  const bool is_one = op == Op::exp || op == Op::cos || op == Op::cosh || op == Op::erfc || op == Op::step;
  return is_one ? std::optional(Graph::one) : std::nullopt;
}

}  // namespace

Graph::Graph() : table_(256, no_node) {
  constant(0.0);
  constant(1.0);
}

NodeId Graph::intern(const Node& node) {
  const auto place = [this](const Node& wanted) -> NodeId& {
    std::size_t at = hash(wanted) & (table_.size() - 1);
    while (table_[at] != no_node && nodes_[table_[at]] != wanted) {
      at = (at + 1) & (table_.size() - 1);
    }
    return table_[at];
  };
  if (2 * nodes_.size() >= table_.size()) {
    table_.assign(2 * table_.size(), no_node);
    for (NodeId id = 0; id < size(); ++id) {
      place(nodes_[id]) = id;
    }
  }
  NodeId& entry = place(node);
  if (entry == no_node) {
    entry = static_cast<NodeId>(nodes_.size());
    nodes_.push_back(node);
  }
  return entry;
}

NodeId Graph::constant(const Decimal& value) {
  const Decimal number = value.value() == 0.0 ? Decimal(0.0) : value;  // One zero, not two.
  const auto [entry, is_new] = constant_nodes_.try_emplace(number.text(), no_node);
  if (is_new) {
    entry->second = intern({.op = Op::constant, .k = static_cast<std::int32_t>(constants_.size())});
    constants_.push_back(number);
  }
  return entry->second;
}

std::optional<double> Graph::exact_value(NodeId id) const {
  if (nodes_[id].op != Op::constant || !literal(id).is_exact()) {
    return std::nullopt;
  }
  return literal(id).value();
}

std::optional<NodeId> Graph::fold(Op op, NodeId a, NodeId b) {
  const auto x = exact_value(a);
  const auto y = exact_value(b);
  if (!is_small_whole(x) || !is_small_whole(y)) {
    return std::nullopt;
  }
  if (op == Op::mul) {
    return constant(*x * *y);
  }
  return constant(op == Op::add ? *x + *y : *x - *y);
}

NodeId Graph::add(NodeId a, NodeId b) {
  if (a == zero || b == zero) {
    return a == zero ? b : a;
  }
  if (const auto folded = fold(Op::add, a, b)) {
    return *folded;
  }
  if (nodes_[b].op == Op::neg) {
    return sub(a, nodes_[b].a);
  }
  if (nodes_[a].op == Op::neg) {
    return sub(b, nodes_[a].a);
  }
  return intern({Op::add, std::min(a, b), std::max(a, b)});
}

NodeId Graph::sub(NodeId a, NodeId b) {
  if (b == zero) {
    return a;
  }
  if (a == zero) {
    return neg(b);
  }
  if (a == b) {
    return zero;
  }
  if (const auto folded = fold(Op::sub, a, b)) {
    return *folded;
  }
  return nodes_[b].op == Op::neg ? add(a, nodes_[b].a) : intern({Op::sub, a, b});
}

NodeId Graph::mul(NodeId a, NodeId b) {
  if (a == zero || b == zero) {
    return zero;
  }
  if (a == one || b == one) {
    return a == one ? b : a;
  }
  if (const auto folded = fold(Op::mul, a, b)) {
    return *folded;
  }
  if (exact_value(a) == -1.0) {
    return neg(b);
  }
  if (exact_value(b) == -1.0) {
    return neg(a);
  }
  // An interval square is tighter than an interval product.
  return a == b ? powi(a, 2) : intern({Op::mul, std::min(a, b), std::max(a, b)});
}

NodeId Graph::div(NodeId a, NodeId b) {
  return (a == zero && b != zero) || b == one ? a : intern({Op::div, a, b});
}

NodeId Graph::neg(NodeId a) {
  if (const auto value = exact_value(a)) {
    return constant(-*value);
  }
  return nodes_[a].op == Op::neg ? nodes_[a].a : intern({Op::neg, a});
}

NodeId Graph::powi(NodeId a, std::int32_t exponent) {
  if (exponent < 0) {
    return div(one, powi(a, -exponent));
  }
  if (exponent == 0) {
    return one;
  }
  if (exponent == 1 || a == zero || a == one) {
    return a;
  }
  return intern({.op = Op::powi, .a = a, .k = exponent});
}

NodeId Graph::pow(NodeId base, NodeId exponent) {
  const auto value = exact_value(exponent);
  if (is_small_whole(value)) {
    return powi(base, static_cast<std::int32_t>(*value));
  }
  return value == 0.5 ? apply(Op::sqrt, base) : intern({Op::pow, base, exponent});
}

NodeId Graph::apply(Node node) {
  switch (node.op) {
    case Op::add: return add(node.a, node.b);
    case Op::sub: return sub(node.a, node.b);
    case Op::mul: return mul(node.a, node.b);
    case Op::div: return div(node.a, node.b);
    case Op::neg: return neg(node.a);
    case Op::powi: return powi(node.a, node.k);
    case Op::pow: return pow(node.a, node.b);
    case Op::select:
      if (const auto condition = exact_value(node.a)) {
        return *condition != 0.0 ? node.b : node.c;
      }
      return node.b == node.c ? node.b : intern(node);
    default: return node.a == zero && value_at_zero(node.op) ? *value_at_zero(node.op) : intern(node);
  }
}

std::vector<NodeId> Graph::reachable(std::span<const NodeId> roots) const {
  std::vector<bool> needed(nodes_.size());
  for (const NodeId root : roots) {
    needed[root] = true;
  }
  std::vector<NodeId> found;
  for (auto id = static_cast<NodeId>(size() - 1); id >= 0; --id) {
    if (!needed[id]) {
      continue;
    }
    found.push_back(id);
    for (const NodeId operand : nodes_[id].operands()) {
      if (operand != no_node) {
        needed[operand] = true;
      }
    }
  }
  std::ranges::reverse(found);
  return found;
}

}  // namespace arcfold
