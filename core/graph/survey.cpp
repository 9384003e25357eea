#include "graph/survey.hpp"

#include <algorithm>
#include <unordered_map>

#include "graph/execute.hpp"
#include "graph/rewrite.hpp"
#include "numbers/precise.hpp"

namespace arcfold {
namespace {

/// The value of a node at a point with no special structure. At the third point the leaves are negative.
template <class T, class Known>
T sample(const Graph& graph, NodeId id, int point, const Known& known) {
  const Node node = graph[id];
  if (node.op == Op::constant) {
    return from_decimal<T>(graph.literal(id));
  }
  if (arity(node.op) == 0) {
    return T((point == 3 ? -1 : 1) * (1 + std::sin(static_cast<double>(point) * id) / 2));
  }
  const auto of = [&](NodeId operand) { return operand == no_node ? T(0) : known.at(operand); };
  return evaluate(node.op, node.k, of(node.a), of(node.b), of(node.c));
}

/// The size of a sum against that of its first term. NaN where a part of it is undefined, or so large that
/// multiprecision could spend minutes on its sine.
Precise remainder(const Graph& graph, NodeId sum, int point) {
  std::unordered_map<NodeId, Precise> values;
  for (const NodeId id : subgraph(graph, sum)) {
    const auto value = sample<Precise>(graph, id, point, values);
    if (!(abs(value) < std::numeric_limits<double>::max())) {
      return std::numeric_limits<double>::quiet_NaN();
    }
    values[id] = value;
  }
  return abs(values[sum] / values[graph[sum].a]);
}

}  // namespace

std::uint64_t Survey::traits(NodeId id) {
  while (std::ssize(traits_) <= id) {
    const Node node = graph_[static_cast<NodeId>(traits_.size())];
    std::uint64_t bits = has_kink(node.op) ? kinked : 0;
    if (node.op == Op::state) {
      bits = varying | 4ULL << static_cast<unsigned>(node.k % 31);
    } else if (node.op == Op::parameter) {
      bits = (std::ranges::count(free_, node.k) > 0 ? varying : 0) |
             4ULL << static_cast<unsigned>(31 + node.k % 31);
    }
    for (const NodeId operand : node.operands()) {
      bits |= operand == no_node ? 0 : traits_[operand];
    }
    traits_.push_back(bits);
  }
  return traits_[id];
}

double Survey::estimate(NodeId id) {
  while (std::ssize(estimates_) <= id) {
    const auto value = sample<double>(graph_, static_cast<NodeId>(estimates_.size()), 1, estimates_);
    estimates_.push_back(std::isfinite(value) ? value : std::nan(""));
  }
  return estimates_[id];
}

bool Survey::cancels(NodeId id) {
  const Node node = graph_[id];
  if ((node.op != Op::add && node.op != Op::sub) || (traits(id) & kinked) != 0 ||
      !(std::abs(estimate(id)) < 1e-6 * std::abs(estimate(node.a)))) {
    return id == Graph::zero;
  }
  constexpr double rounding = 1e-150;
  return remainder(graph_, id, 1) < rounding &&
         (is_number(id) || (remainder(graph_, id, 2) < rounding && !(remainder(graph_, id, 3) >= rounding)));
}

}  // namespace arcfold
