#include "core/graph/rewrite.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace arcfold {
namespace {

/// The quotients by one factor of the nodes seen so far.
class Quotients {
 public:
  Quotients(Graph& graph, NodeId factor) : graph_(graph), known_{{factor, Graph::one}} {}

  [[nodiscard]] NodeId of(NodeId id) const {
    const auto entry = known_.find(id);
    return entry == known_.end() ? no_node : entry->second;
  }

  void visit(NodeId id) {
    if (const NodeId quotient = id == Graph::zero ? id : derive(graph_[id]); quotient != no_node) {
      known_.emplace(id, quotient);
    }
  }

 private:
  /// (e^u - 1)/factor = exprel(u) u/factor.
  NodeId exp_minus_one(NodeId exponential) {
    const Node node = graph_[exponential];
    if (node.op != Op::exp || of(node.a) == no_node) {
      return no_node;
    }
    return graph_.mul(of(node.a), graph_.apply(Op::exprel, node.a));
  }

  NodeId difference(const Node& node) {
    if (node.b == Graph::one) {
      return exp_minus_one(node.a);
    }
    const NodeId reversed = node.a == Graph::one ? exp_minus_one(node.b) : no_node;
    return reversed == no_node ? no_node : graph_.neg(reversed);
  }

  NodeId derive(const Node& node) {
    Graph& g = graph_;
    const NodeId a = of(node.a);
    const NodeId b = of(node.b);
    const bool both = a != no_node && b != no_node;
    if (node.op == Op::sub && !both) {
      return difference(node);
    }
    if (node.op == Op::add || node.op == Op::sub) {
      return both ? g.apply(node.op, a, b) : no_node;
    }
    if (node.op == Op::select) {
      return b != no_node && of(node.c) != no_node ? g.apply(Op::select, node.a, b, of(node.c)) : no_node;
    }
    if (a == no_node) {
      return node.op == Op::mul && b != no_node ? g.mul(node.a, b) : no_node;
    }
    switch (node.op) {
      case Op::neg: return g.neg(a);
      case Op::mul:
      case Op::div: return g.apply(node.op, a, node.b);
      case Op::powi: return g.mul(a, g.powi(node.a, node.k - 1));
      default: return no_node;
    }
  }

  Graph& graph_;
  std::unordered_map<NodeId, NodeId> known_;
};

std::vector<NodeId> parts_of(const Graph& graph, NodeId root, bool with_branches) {
  std::vector<NodeId> found{root};
  std::unordered_set<NodeId> seen{root, no_node};
  for (std::size_t next = 0; next < found.size(); ++next) {
    const Node node = graph[found[next]];
    for (const NodeId operand : node.operands()) {
      if ((with_branches || node.op != Op::select || operand == node.a) && seen.insert(operand).second) {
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
  std::vector<NodeId> rewritten;
  rewritten.reserve(roots.size());
  for (const NodeId root : roots) {
    rewritten.push_back(image[root]);
  }
  return rewritten;
}

std::vector<NodeId> subgraph(const Graph& graph, NodeId root) { return parts_of(graph, root, true); }

std::vector<NodeId> unconditional_parts(const Graph& graph, NodeId root) {
  return parts_of(graph, root, false);
}

std::optional<NodeId> divide_out(Graph& graph, NodeId formula, NodeId factor) {
  Quotients quotients(graph, factor);
  for (const NodeId id : subgraph(graph, formula)) {
    quotients.visit(id);
  }
  const NodeId quotient = quotients.of(formula);
  return quotient == no_node ? std::nullopt : std::optional(quotient);
}

}  // namespace arcfold
