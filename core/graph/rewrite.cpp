#include "core/graph/rewrite.hpp"

#include <algorithm>
#include <unordered_map>

#include "support/lists.hpp"

namespace arcfold {
namespace {

/// The quotient of a node by a factor, or `no_node`, given those of the earlier nodes that have one.
NodeId quotient_of(Graph& g, const Node& node, const std::unordered_map<NodeId, NodeId>& known) {
  const auto of = [&](NodeId id) { return known.contains(id) ? known.at(id) : no_node; };
  const NodeId a = of(node.a);
  const NodeId b = of(node.b);
  const bool both = a != no_node && b != no_node;
  if (node.op == Op::sub && !both && (node.a == Graph::one || node.b == Graph::one)) {
    // (e^u - 1)/factor = exprel(u) u/factor.
    const Node power = g[node.b == Graph::one ? node.a : node.b];
    if (power.op != Op::exp || of(power.a) == no_node) {
      return no_node;
    }
    const NodeId rise = g.mul(of(power.a), g.apply(Op::exprel, power.a));
    return node.b == Graph::one ? rise : g.neg(rise);
  }
  if (node.op == Op::select) {
    return b != no_node && of(node.c) != no_node ? g.apply(Op::select, node.a, b, of(node.c)) : no_node;
  }
  if (a == no_node) {
    return node.op == Op::mul && b != no_node ? g.mul(node.a, b) : no_node;
  }
  switch (node.op) {
    case Op::add:
    case Op::sub: return both ? g.apply(node.op, a, b) : no_node;
    case Op::neg: return g.neg(a);
    case Op::mul:
    case Op::div: return g.apply(node.op, a, node.b);
    case Op::powi: return g.mul(a, g.powi(node.a, node.k - 1));
    default: return no_node;
  }
}

/// The nodes that are reached from the root, through those operands of a node that `enters` accepts.
template <class Enters>
std::vector<NodeId> parts_of(const Graph& graph, NodeId root, const Enters& enters) {
  std::vector<NodeId> found{root};
  std::unordered_set<NodeId> seen{root, no_node};
  for (std::size_t next = 0; next < found.size(); ++next) {
    const Node node = graph[found[next]];
    for (const NodeId operand : node.operands()) {
      if (enters(node, operand) && seen.insert(operand).second) {
        found.push_back(operand);
      }
    }
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace

std::vector<NodeId> rewrite(Graph& graph, std::span<const NodeId> roots, const RewriteRule& rule) {
  std::vector<NodeId> image(graph.size(), no_node);
  for (const NodeId id : graph.reachable(roots)) {
    Node node = graph[id];
    for (NodeId* operand : {&node.a, &node.b, &node.c}) {
      if (*operand != no_node) {
        *operand = image[*operand];
      }
    }
    image[id] = rule(node, id);
    if (image[id] == no_node) {
      image[id] = node == graph[id] ? id : graph.apply(node);
    }
  }
  return list_of(roots, [&](NodeId root) { return image[root]; });
}

std::vector<NodeId> subgraph(const Graph& graph, NodeId root) {
  return parts_of(graph, root, [](const Node& /*node*/, NodeId /*operand*/) { return true; });
}

std::vector<NodeId> unconditional_parts(const Graph& graph, NodeId root) {
  return parts_of(graph, root, [](const Node& node, NodeId operand) {
    return node.op != Op::select || operand == node.a;
  });
}

std::optional<NodeId> divide_out(Graph& graph, NodeId formula, NodeId factor,
                                 const std::unordered_set<NodeId>& closed) {
  // Operands precede their users, so a node that comes before the factor does not hold it.
  const auto may_hold_factor = [&](const Node& /*node*/, NodeId operand) {
    return operand >= factor && !closed.contains(operand);
  };
  std::unordered_map<NodeId, NodeId> known{{factor, Graph::one}, {Graph::zero, Graph::zero}};
  for (const NodeId id : parts_of(graph, formula, may_hold_factor)) {
    if (const NodeId quotient = quotient_of(graph, graph[id], known); quotient != no_node) {
      known.emplace(id, quotient);
    }
  }
  return known.contains(formula) ? std::optional(known.at(formula)) : std::nullopt;
}

}  // namespace arcfold
