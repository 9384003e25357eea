#include "core/model/table.hpp"

namespace arcfold {

NodeId broken_line(Graph& graph, NodeId x, std::span<const NodeId> knots, std::span<const NodeId> values) {
  NodeId sum = values.front();
  NodeId slope_before = Graph::zero;
  for (std::size_t k = 0; k + 1 < knots.size(); ++k) {
    const NodeId slope = graph.div(graph.sub(values[k + 1], values[k]), graph.sub(knots[k + 1], knots[k]));
    const NodeId run = graph.sub(x, knots[k]);
    sum = graph.add(sum, graph.mul(graph.sub(slope, slope_before),
                                   k == 0 ? run : graph.apply(Op::max, run, Graph::zero)));
    slope_before = slope;
  }
  return sum;
}

}  // namespace arcfold
