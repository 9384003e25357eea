#include "core/graph/derivative.hpp"

#include <algorithm>
#include <limits>

#include "core/graph/rewrite.hpp"

namespace arcfold {
namespace {

/// The derivative of the function of one operand at node `y`.
NodeId unary_slope(Graph& g, NodeId y) {
  const Node node = g[y];
  const NodeId a = node.a;
  const NodeId one = Graph::one;
  switch (node.op) {
    case Op::neg: return g.neg(one);
    case Op::powi: return g.mul(g.constant(node.k), g.powi(a, node.k - 1));
    case Op::sqrt: return g.div(g.constant(0.5), y);
    case Op::exp: return y;
    case Op::exprel:
    case Op::sinc: return g.apply({.op = node.op, .a = a, .k = node.k + 1});
    case Op::log: return g.div(one, a);
    case Op::sin: return g.apply(Op::cos, a);
    case Op::cos: return g.neg(g.apply(Op::sin, a));
    case Op::tan: return g.add(one, g.powi(y, 2));
    case Op::asin: return g.div(one, g.apply(Op::sqrt, g.sub(one, g.powi(a, 2))));
    case Op::acos: return g.div(g.neg(one), g.apply(Op::sqrt, g.sub(one, g.powi(a, 2))));
    case Op::atan: return g.div(one, g.add(one, g.powi(a, 2)));
    case Op::sinh: return g.apply(Op::cosh, a);
    case Op::cosh: return g.apply(Op::sinh, a);
    case Op::tanh: return g.sub(one, g.powi(y, 2));
    case Op::asinh: return g.div(one, g.apply(Op::sqrt, g.add(one, g.powi(a, 2))));
    case Op::atanh: return g.div(one, g.sub(one, g.powi(a, 2)));
    case Op::erf:
    case Op::erfc:
      return g.mul(g.div(g.constant(node.op == Op::erf ? 2.0 : -2.0), g.apply(Op::sqrt, g.pi())),
                   g.apply(Op::exp, g.neg(g.powi(a, 2))));
    case Op::abs: return g.apply(Op::sign, a);
    default: return Graph::zero;  // sign, step and floor are piecewise constant.
  }
}

/// If b = c + e^u, as in a sigmoid, db / b in the form du / (1 + c e^-u), which stays finite when e^u
/// overflows.
std::optional<NodeId> sigmoid_log_slope(Graph& g, NodeId b, NodeId db) {
  if (g[b].op != Op::add || db == Graph::zero) {
    return std::nullopt;
  }
  for (const auto& [c, exponential] : {std::pair(g[b].a, g[b].b), std::pair(g[b].b, g[b].a)}) {
    if (g[c].op != Op::constant || g[exponential].op != Op::exp) {
      continue;
    }
    if (const auto du = divide_out(g, db, exponential)) {
      return g.div(*du, g.add(Graph::one, g.mul(c, g.apply(Op::exp, g.neg(g[exponential].a)))));
    }
  }
  return std::nullopt;
}

/// The derivative of node `y`, given those of its operands.
NodeId chain_rule(Graph& g, NodeId y, const std::array<NodeId, 3>& slopes) {
  const auto [op, a, b, c, k] = g[y];
  const auto [da, db, dc] = slopes;
  switch (op) {
    case Op::add: return g.add(da, db);
    case Op::sub: return g.sub(da, db);
    case Op::mul: return g.add(g.mul(da, b), g.mul(a, db));
    case Op::div:
      if (const auto log_slope = sigmoid_log_slope(g, b, db)) {
        return g.sub(g.div(da, b), g.mul(y, *log_slope));
      }
      return g.div(g.sub(da, g.mul(y, db)), b);
    case Op::pow:
      return g.add(g.mul(g.mul(b, g.apply(Op::pow, a, g.sub(b, Graph::one))), da),
                   g.mul(g.mul(y, g.apply(Op::log, a)), db));
    case Op::atan2: return g.div(g.sub(g.mul(b, da), g.mul(a, db)), g.add(g.powi(a, 2), g.powi(b, 2)));
    case Op::min: return g.apply(Op::select, g.apply(Op::step, g.sub(b, a)), da, db);
    case Op::max: return g.apply(Op::select, g.apply(Op::step, g.sub(a, b)), da, db);
    case Op::select: return g.apply(Op::select, a, db, dc);
    default: return g.mul(unary_slope(g, y), da);
  }
}

struct Slope {
  Index input;
  NodeId node;
};
using Gradient = std::vector<Slope>;

/// Merges the operands' gradients, each sorted by input, through the chain rule.
Gradient gradient_of(Graph& graph, NodeId id, const std::vector<Gradient>& gradients) {
  constexpr Index exhausted = std::numeric_limits<Index>::max();
  std::array<std::span<const Slope>, 3> rest;
  const auto operands = graph[id].operands();
  for (int i = 0; i < arity(graph[id].op); ++i) {
    rest[i] = gradients[operands[i]];
  }
  Gradient result;
  while (true) {
    Index input = exhausted;
    for (const auto& list : rest) {
      input = list.empty() ? input : std::min(input, list.front().input);
    }
    if (input == exhausted) {
      return result;
    }
    std::array<NodeId, 3> slopes{Graph::zero, Graph::zero, Graph::zero};
    for (int i = 0; i < 3; ++i) {
      if (!rest[i].empty() && rest[i].front().input == input) {
        slopes[i] = rest[i].front().node;
        rest[i] = rest[i].subspan(1);
      }
    }
    if (const NodeId slope = chain_rule(graph, id, slopes); slope != Graph::zero) {
      result.push_back({input, slope});
    }
  }
}

}  // namespace

std::vector<Partial> differentiate(Graph& graph, std::span<const NodeId> outputs,
                                   std::span<const NodeId> inputs) {
  std::vector<Gradient> gradients(graph.size());
  for (Index i = 0; i < std::ssize(inputs); ++i) {
    gradients[inputs[i]] = {{i, Graph::one}};
  }
  for (const NodeId id : graph.reachable(outputs)) {
    if (arity(graph[id].op) > 0) {
      gradients[id] = gradient_of(graph, id, gradients);
    }
  }
  std::vector<Partial> partials;
  for (Index row = 0; row < std::ssize(outputs); ++row) {
    for (const auto& [input, node] : gradients[outputs[row]]) {
      partials.push_back({row, input, node});
    }
  }
  return partials;
}

}  // namespace arcfold
