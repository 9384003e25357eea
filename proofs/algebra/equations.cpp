#include "proofs/algebra/equations.hpp"

#include <fmt/format.h>

#include "core/graph/expanded.hpp"
#include "core/graph/rewrite.hpp"
#include "core/model/definition.hpp"
#include "core/model/formulas.hpp"
#include "proofs/algebra/evaluator.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

bool is_constant(const Graph& graph, NodeId formula) {
  return std::ranges::none_of(subgraph(graph, formula), [&](NodeId id) { return graph[id].op == Op::state; });
}

/// The sign of a formula without states, if it can be decided.
std::optional<int> constant_sign(const Graph& graph, NodeId formula) {
  if (!is_constant(graph, formula)) {
    return std::nullopt;
  }
  if (const auto exact = constant_of(Expanded(graph).of(formula))) {
    return exact->sign();
  }
  const int sign = sign_of(Evaluator(graph, std::array{formula}).over({}).values.front());
  return sign == 0 ? std::nullopt : std::optional(sign);
}

/// The branch that an operation with a kink takes, if the fixed parameters decide that. Otherwise `no_node`.
NodeId fixed_branch(Graph& graph, const Node& node) {
  const bool compares = node.op == Op::min || node.op == Op::max;
  const auto sign = constant_sign(graph, compares ? graph.sub(node.a, node.b) : node.a);
  if (!sign) {
    return no_node;
  }
  switch (node.op) {
    case Op::abs: return *sign < 0 ? graph.neg(node.a) : node.a;
    case Op::sign: return graph.constant(*sign);
    case Op::step: return *sign < 0 ? Graph::zero : Graph::one;
    case Op::min: return *sign < 0 ? node.a : node.b;
    case Op::max: return *sign < 0 ? node.b : node.a;
    case Op::select: return *sign != 0 ? node.b : node.c;
    default: return no_node;
  }
}

/// A power is a product if its exponent is whole, and otherwise exp(b log a).
NodeId power(Graph& graph, NodeId base, NodeId exponent) {
  const auto value = constant_of(Expanded(graph).of(exponent));
  if (value && denominator(*value) <= 2 && abs(*value) <= 1000) {
    return graph.powi(denominator(*value) == 1 ? base : graph.apply(Op::sqrt, base),
                      numerator(*value).convert_to<int>());
  }
  return graph.apply(Op::exp, graph.mul(exponent, graph.apply(Op::log, base)));
}

/// atan2(y, x) is twice the angle whose tangent is y / (r + x), everywhere off its cut.
NodeId polar_angle(Graph& graph, NodeId y, NodeId x) {
  const NodeId radius = graph.apply(Op::sqrt, graph.add(graph.powi(x, 2), graph.powi(y, 2)));
  return graph.mul(graph.constant(2.0), graph.apply(Op::atan, graph.div(y, graph.add(radius, x))));
}

}  // namespace

bool Equations::has_invariant_plane(Index i) const {
  const Evaluator quotient(graph, std::array{quotients[i]});
  return is_factored(i) && std::ranges::any_of(std::array{0.0137, 0.371, 1.93, 41.7}, [&](double value) {
           Box point(inputs(), value);
           point[i] = 0.0;
           return quotient.over(point).is_smooth;
         });
}

std::string Equations::describe(const Box& place) const {
  const auto each = [&](Index i) {
    const Interval& side = place[i];
    return side.is_bounded() ? fmt::format("{} = {:.6g}", names[i], side.mid())
                             : fmt::format("{} from {:.6g} to {:.6g}", names[i], side.lo, side.hi);
  };
  return fmt::format("{}", fmt::join(list_of(positions_below(std::ssize(place)), each), ", "));
}

Outcome<Equations> equations_of(const Model& model, const std::vector<Index>& free) {
  const Definition& definition = model.definition();
  if (definition.callback) {
    return Failure{Cause::not_finite,
                   "a proof needs the formulas of the model, and a callback has none; use arcfold::record"};
  }
  Equations equations{.graph = definition.graph, .names = model.states()};
  Graph& graph = equations.graph;
  const Index n = std::ssize(definition.states);
  append(equations.names, list_of(free, [&](Index k) { return model.parameters()[k].name; }));
  std::unordered_map<NodeId, NodeId> kinks;  // From each that remains to the term as it was written.
  const auto rule = [&](const Node& node, NodeId old) {
    if (has_kink(node.op)) {
      const NodeId branch = fixed_branch(graph, node);
      if (branch == no_node) {
        kinks.emplace(graph.apply(node), old);
      }
      return branch;
    }
    switch (node.op) {
      case Op::parameter: {
        const auto found = std::ranges::find(free, node.k);
        return found == free.end() ? graph.constant(model.parameters()[node.k].value)
                                   : graph.state(n + (found - free.begin()));
      }
      case Op::pow: return power(graph, node.a, node.b);
      case Op::atan2: return polar_angle(graph, node.a, node.b);
      case Op::sinc: return node.k == 0 ? graph.div(graph.apply(Op::sin, node.a), node.a) : no_node;
      default: return no_node;
    }
  };
  equations.rates = rewrite(graph, list_of(definition.states, &Definition::State::rate), rule);
  for (const NodeId id : graph.reachable(equations.rates)) {
    if (has_kink(graph[id].op)) {
      return Failure{Cause::not_finite, fmt::format("a proof needs smooth rates, and {} has a kink or a jump",
                                                    formula_text(definition, kinks.at(id)))};
    }
  }
  for (Index i = 0; i < n; ++i) {
    equations.quotients.push_back(
        divide_out(graph, equations.rates[i], graph.state(i)).value_or(equations.rates[i]));
  }
  return equations;
}

std::vector<NodeId> substitute(Graph& graph, std::span<const NodeId> formulas,
                               std::span<const NodeId> values) {
  return rewrite(graph, formulas, [&](const Node& node, NodeId /*old*/) {
    return node.op == Op::state && node.k < std::ssize(values) ? values[node.k] : no_node;
  });
}

}  // namespace arcfold::proofs
