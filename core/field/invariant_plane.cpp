#include "core/field/invariant_plane.hpp"

#include <cmath>
#include <unordered_set>

#include "core/field/differences.hpp"
#include "core/graph/rewrite.hpp"
#include "core/graph/survey.hpp"

namespace arcfold {
namespace {

/// The rule that puts 0 for a state in a formula, with 1/0 = infinity and 1/infinity = 0.
class AtZero {
 public:
  AtZero(Graph& graph, Survey& survey, NodeId state) : graph_(graph), survey_(survey), state_(state) {}

  NodeId operator()(const Node& node, NodeId old) {
    if (old == state_ || vanishes(node, graph_[old])) {
      return Graph::zero;
    }
    if (is_infinite(node, graph_[old])) {
      infinite_.insert(old);
    }
    return no_node;
  }

 private:
  /// Where a varied exponent starts at 0, the power 0^0 is taken as the limit from within the range.
  bool is_positive(NodeId exponent) {
    const Interval range = survey_.range(exponent);
    return range.lo > 0 || (range.lo == 0 && range.hi > 0 && graph_[exponent].op == Op::parameter);
  }

  bool vanishes(const Node& node, const Node& written) {
    switch (node.op) {
      case Op::pow: return node.a == Graph::zero && is_positive(node.b);
      case Op::log: return node.a == Graph::one;
      case Op::div: return infinite_.contains(written.b);
      case Op::exp:
        return infinite_.contains(written.a) && survey_.range(written.a, state_, {0.0, 1e-200}).hi < 0;
      default: return false;
    }
  }

  /// Whether the node is infinite wherever it is defined on the plane.
  bool is_infinite(const Node& node, const Node& written) {
    const bool first = infinite_.contains(written.a);
    switch (node.op) {
      case Op::add:
      case Op::sub:
      case Op::mul: return first || infinite_.contains(written.b);
      case Op::div: return first || node.b == Graph::zero;
      case Op::pow: return first && is_positive(node.b);
      case Op::neg:
      case Op::powi:
      case Op::sqrt: return first;
      default: return false;
    }
  }

  Graph& graph_;
  Survey& survey_;
  NodeId state_;
  std::unordered_set<NodeId> infinite_;  ///< By their numbers as written.
};

}  // namespace

bool vanishes_on_plane(Graph& graph, Survey& survey, NodeId formula, NodeId state) {
  return survey.cancels(rewrite(graph, std::array{formula}, AtZero(graph, survey, state)).front());
}

bool seems_to_vanish_on_plane(const Program& program, Index i) {
  const Model& model = program.model;
  const std::vector<double> start = model.initial_state();
  Vector u(program.inputs);
  for (Index trial = 0; trial < 40; ++trial) {
    const double decades = static_cast<double>(trial) / 6;
    for (Index j = 0; j < program.inputs; ++j) {
      const double usual =
          j < program.states ? start[j] : model.parameters()[program.free[j - program.states]].value.value();
      u[j] = (usual == 0 ? 1.0 : usual) * std::pow(10.0, decades * scatter(trial * program.inputs + j));
      u[j] *= trial % 4 == 3 && scatter(trial + j) < 0 ? -1 : 1;
    }
    u[i] = 0.0;
    if (const double rate = callback_rates(program, u)[i]; rate != 0 && (trial == 0 || !std::isnan(rate))) {
      return false;
    }
  }
  return true;
}

}  // namespace arcfold
