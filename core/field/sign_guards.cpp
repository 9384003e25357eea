#include "core/field/sign_guards.hpp"

#include "core/graph/rewrite.hpp"
#include "core/graph/survey.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

/// Takes out each abs whose argument keeps its sign, and each min and max whose arguments keep their order.
std::vector<NodeId> without_kinks(Graph& graph, std::span<const NodeId> rates,
                                  std::span<const Index> nonnegative) {
  Survey survey(graph, nonnegative);
  return rewrite(graph, rates, [&](const Node& node, NodeId old) {
    if (node.op != Op::abs && node.op != Op::min && node.op != Op::max) {
      return no_node;
    }
    // |a| is the greater of a and -a.
    const bool is_abs = node.op == Op::abs;
    const Interval a = survey.range(graph[old].a);
    const Interval b = is_abs ? -a : survey.range(graph[old].b);
    if (!(a.hi <= b.lo || b.hi <= a.lo)) {
      return no_node;
    }
    if ((a.hi <= b.lo) == (node.op == Op::min)) {
      return node.a;
    }
    return is_abs ? graph.neg(node.a) : node.b;
  });
}

/// Gives each jump at `state` = 0 its value from above, unless that changes a rate on the plane itself.
std::vector<NodeId> without_jumps(Graph& graph, const std::vector<NodeId>& rates, NodeId state) {
  const NodeId opposite = graph.neg(state);
  const std::vector<NodeId> from_above = rewrite(graph, rates, [&](const Node& node, NodeId /*old*/) {
    if ((node.op != Op::step && node.op != Op::sign) || (node.a != state && node.a != opposite)) {
      return no_node;
    }
    return node.a == state ? Graph::one : graph.constant(node.op == Op::step ? 0.0 : -1.0);
  });
  const auto on_plane = [&](const std::vector<NodeId>& formulas) {
    const auto at_zero = [&](const Node& /*node*/, NodeId old) {
      return old == state ? Graph::zero : no_node;
    };
    return without_kinks(graph, rewrite(graph, formulas, at_zero), {});
  };
  return from_above != rates && on_plane(from_above) == on_plane(rates) ? from_above : rates;
}

}  // namespace

std::optional<Definition> without_sign_guards(Definition equations, std::span<const Index> nonnegative) {
  Graph& graph = equations.graph;
  const std::vector<NodeId> given = list_of(equations.states, &Definition::State::rate);
  std::vector<NodeId> rates = without_kinks(graph, given, nonnegative);
  for (const Index i : nonnegative) {
    rates = without_jumps(graph, rates, graph.state(i));
  }
  if (rates == given) {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < rates.size(); ++i) {
    equations.states[i].rate = rates[i];
  }
  return equations;
}

}  // namespace arcfold
