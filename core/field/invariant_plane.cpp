#include "core/field/invariant_plane.hpp"

#include <array>
#include <unordered_set>

#include "core/graph/rewrite.hpp"
#include "core/graph/survey.hpp"

namespace arcfold {

/// It puts 0 for the state in the formula, with 1/0 = infinity and 1/infinity = 0.
bool vanishes_on_plane(Graph& graph, Survey& survey, NodeId formula, NodeId state) {
  // The nodes, as written, that are infinite wherever they are defined on the plane.
  std::unordered_set<NodeId> infinite;
  // Where a varied exponent starts at 0, the power 0^0 is taken as the limit from within the range.
  const auto is_positive = [&](NodeId exponent) {
    const Interval range = survey.range(exponent);
    return range.lo > 0 || (range.lo == 0 && range.hi > 0 && graph[exponent].op == Op::parameter);
  };
  const auto at_zero = [&](const Node& node, NodeId old) {
    // The graph itself leaves max(0, 0) and heav(0) as they are.
    if (has_kink(node.op) && node.op != Op::select) {
      if (const Interval value = survey.range(graph.apply(node)); value.width() == 0) {
        return graph.constant(value.lo);
      }
    }
    const bool first = infinite.contains(graph[old].a);
    const bool second = infinite.contains(graph[old].b);
    bool vanishes = old == state;
    bool is_infinite = false;
    switch (node.op) {
      case Op::add:
      case Op::sub:
      case Op::mul: is_infinite = first || second; break;
      case Op::div:
        vanishes = second;
        is_infinite = first || node.b == Graph::zero;
        break;
      case Op::pow:
        vanishes = node.a == Graph::zero && is_positive(node.b);
        is_infinite = first && is_positive(node.b);
        break;
      case Op::log: vanishes = node.a == Graph::one; break;
      case Op::exp: vanishes = first && survey.range(graph[old].a, state, {0.0, 1e-200}).hi < 0; break;
      case Op::neg:
      case Op::powi:
      case Op::sqrt: is_infinite = first; break;
      default: break;
    }
    if (is_infinite && !vanishes) {
      infinite.insert(old);
    }
    return vanishes ? Graph::zero : no_node;
  };
  return survey.cancels(rewrite(graph, std::array{formula}, at_zero).front());
}

}  // namespace arcfold
