#include "core/graph/ties.hpp"

#include "core/graph/continuity.hpp"
#include "core/graph/expanded.hpp"
#include "core/graph/rewrite.hpp"

namespace arcfold {

std::vector<NodeId> decide_ties(Graph& graph, Survey& survey, std::span<const Assignment> parameters,
                                std::span<const NodeId> formulas) {
  Expanded exact(graph, [&](NodeId id) -> std::optional<Rational> {
    if (graph[id].op == Op::parameter) {
      return to_rational(parameters[graph[id].k].value);
    }
    const Interval range = survey.range(id);
    return range.width() == 0 ? std::optional(Rational(range.lo)) : std::nullopt;
  });
  return rewrite(graph, formulas, [&](const Node& node, NodeId /*old*/) {
    if (!has_jump(node.op) || survey.varies(node.a)) {
      return no_node;
    }
    const Interval values = survey.range(graph.apply(node));
    if (!(values.width() > 0) || (node.op == Op::floor && values.width() > 1) ||
        !is_constant(exact.of(node.a))) {
      return no_node;
    }
    const Polynomial& polynomial = exact.of(node.a);
    const Rational operand = polynomial.empty() ? Rational(0) : polynomial.begin()->second;
    if (node.op == Op::sign) {
      return graph.constant(static_cast<double>(operand.sign()));
    }
    return graph.constant(operand >= Rational(node.op == Op::floor ? values.hi : 0.0) ? values.hi
                                                                                      : values.lo);
  });
}

}  // namespace arcfold
