#include <array>

#include "core/graph/execute.hpp"
#include "core/graph/rewrite.hpp"
#include "core/model/formulas.hpp"
#include "core/numbers/precise.hpp"

namespace arcfold {

std::optional<Decimal> constant_value(const Graph& graph, NodeId formula,
                                      std::span<const Assignment> parameters) {
  if (graph[formula].op == Op::constant) {
    return graph.literal(formula);
  }
  // Compiling costs the size of the graph, so the formula moves to a graph of its own first.
  Graph own;
  std::unordered_map<NodeId, NodeId> image{{no_node, no_node}};
  for (const NodeId id : subgraph(graph, formula)) {
    const Node node = graph[id];
    if (node.op == Op::state || (node.op == Op::parameter && parameters.empty())) {
      return std::nullopt;
    }
    if (arity(node.op) > 0) {
      image[id] = own.apply({node.op, image[node.a], image[node.b], image[node.c], node.k});
      continue;
    }
    image[id] = own.constant(node.op == Op::constant ? graph.literal(id) : parameters[node.k].value);
  }
  if (own[image[formula]].op == Op::constant) {
    return own.literal(image[formula]);
  }
  const Tape tape = compile(own, {}, std::array{image[formula]}, {}, {});
  return Decimal::parse(
      prepare_slots<Precise>(tape)[tape.outputs[0]].str(std::numeric_limits<Precise>::digits10));
}

std::optional<Decimal> Decimal::parse_fraction(std::string_view text) {
  const auto slash = text.find('/');
  auto dividend = parse(text.substr(0, slash));
  if (slash == std::string_view::npos || !dividend) {
    return dividend;
  }
  const auto divisor = parse(text.substr(slash + 1));
  Graph graph;
  return divisor ? constant_value(graph, graph.div(graph.constant(*dividend), graph.constant(*divisor)))
                 : std::nullopt;
}

}  // namespace arcfold
