#include "proofs/points/trivial_branch.hpp"

#include <fmt/core.h>

#include "core/graph/expanded.hpp"
#include "proofs/numbers/wide.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

using Constraint = Subspace::Constraint;

/// What a constraint makes of its state, given a formula for each of the other states.
NodeId image_of(Graph& graph, const Constraint& constraint, NodeId other) {
  return constraint.sign == 0 ? graph.constant(constraint.constant)
                              : graph.mul(graph.constant(constraint.sign), other);
}

/// Drops constraints until the flow keeps to all that remain.
Subspace invariant_part(const Equations& equations, std::vector<Constraint> constraints) {
  Graph graph = equations.graph;
  Expanded expanded(graph);
  for (bool has_changed = true; has_changed;) {
    std::vector values(equations.states(), no_node);
    for (const Constraint& each : constraints) {
      values[each.state] = image_of(graph, each, graph.state(each.other));
    }
    const std::vector<NodeId> rates = substitute(graph, equations.rates, values);
    has_changed = std::erase_if(constraints, [&](const Constraint& each) {
                    const NodeId kept = graph.mul(graph.constant(each.sign), rates[each.other]);
                    return !expanded.of(graph.sub(rates[each.state], kept)).empty();
                  }) > 0;
  }
  return {constraints};
}

}  // namespace

std::vector<NodeId> Subspace::equilibrium_equations(Graph& graph, const Equations& equations) const {
  std::vector<NodeId> rates = equations.rates;
  for (const Constraint& each : constraints) {
    rates[each.state] = graph.sub(graph.state(each.state), image_of(graph, each, graph.state(each.other)));
  }
  return rates;
}

bool Subspace::is_left_by(const Box& direction) const {
  return std::ranges::any_of(constraints, [&](const Constraint& each) {
    return sign_of(direction[each.state] - direction[each.other] * each.sign) != 0;
  });
}

std::vector<Subspace> invariant_subspaces(const Equations& equations, const Vector& u, const Vector& scale) {
  std::vector<Constraint> zeros;
  std::vector<Constraint> symmetries;
  std::vector<Constraint> constants;
  for (Index i = 0; i < equations.states(); ++i) {
    const auto is_near = [&](double value) { return std::abs(u[i] - value) <= 1e-7 * scale[i]; };
    const Constraint fixed{.state = i,
                           .constant = is_near(0.0) ? 0.0 : *Decimal::parse(fmt::format("{:.6g}", u[i]))};
    if (is_near(fixed.constant.value())) {
      constants.push_back(fixed);
    }
    const auto equals = positions_where(i, [&](Index j) { return is_near(u[j]) || is_near(-u[j]); });
    if (is_near(0.0)) {
      zeros.push_back(fixed);
      symmetries.push_back(fixed);
    } else if (!equals.empty()) {
      symmetries.push_back({i, is_near(u[equals.front()]) ? 1 : -1, equals.front()});
    }
  }
  std::vector<Subspace> found;
  for (const auto& constraints : {zeros, symmetries, constants}) {
    if (Subspace subspace = invariant_part(equations, constraints); !subspace.constraints.empty()) {
      found.push_back(std::move(subspace));
    }
  }
  return found;
}

}  // namespace arcfold::proofs
