#include "proofs/flow/chart.hpp"

#include "core/graph/derivative.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

std::vector<NodeId> with_divergence(Graph& graph, std::vector<NodeId> rates) {
  if (rates.size() == 2) {
    rates.push_back(divergence(graph, rates));
  }
  return rates;
}

/// The rates, and then those of V' = f'(u) V.
std::vector<NodeId> with_variations(Graph& graph, const std::vector<NodeId>& rates) {
  const Index n = std::ssize(rates);
  const std::vector<NodeId> all = with_divergence(graph, rates);
  std::vector<NodeId> system = rates;
  system.resize(n + all.size() * n);
  for (Index j = 0; j < n; ++j) {
    std::unordered_map<NodeId, NodeId> direction;
    for (Index i = 0; i < n; ++i) {
      direction[graph.state(i)] = graph.state(n + i * n + j);
    }
    const std::vector<NodeId> column = derivative_along(graph, all, direction);
    for (Index i = 0; i < std::ssize(all); ++i) {
      system[n + i * n + j] = column[i];
    }
  }
  return system;
}

}  // namespace

NodeId divergence(Graph& graph, const std::vector<NodeId>& rates) {
  NodeId sum = Graph::zero;
  for (const Partial& entry : differentiate(graph, rates, leaves(graph, std::ssize(rates))).entries) {
    sum = entry.row == entry.column ? graph.add(sum, entry.node) : sum;
  }
  return sum;
}

VectorField::VectorField(Graph graph, const std::vector<NodeId>& formulas)
    : states(std::ssize(formulas)),
      quantities(states == 2 ? 3 : states),
      rates(graph, formulas, states),
      motion(graph, with_divergence(graph, formulas)),
      variations(graph, with_variations(graph, formulas)) {}

Chart::Chart(const Equations& equations, const Vector& inside, const Vector& scale)
    : equations_(&equations), graph_(equations.graph) {
  std::vector<NodeId> states;
  for (Index i = 0; i < equations.states(); ++i) {
    const int exponent = std::ilogb(scale[i]);
    const NodeId unit = graph_.powi(graph_.constant(2.0), exponent);
    signs_.push_back(equations.is_factored(i) ? sign_of(inside[i]) : 0);
    units_.push_back(std::ldexp(1.0, exponent));
    states.push_back(is_logarithmic(i) ? graph_.mul(graph_.mul(graph_.constant(signs_[i]), unit),
                                                    graph_.apply(Op::exp, graph_.state(i)))
                                       : graph_.mul(unit, graph_.state(i)));
    rates_.push_back(is_logarithmic(i) ? equations.quotients[i] : graph_.div(equations.rates[i], unit));
  }
  rates_ = substitute(graph_, rates_, states);
  const std::vector<NodeId> reversed = list_of(rates_, [&](NodeId rate) { return graph_.neg(rate); });
  fields_ = {std::make_shared<const VectorField>(graph_, rates_),
             std::make_shared<const VectorField>(graph_, reversed)};
}

bool Chart::covers(const Box& states) const {
  return std::ranges::equal(signs_, states,
                            [](int sign, const Interval& x) { return sign == 0 || sign == sign_of(x); });
}

Box Chart::coordinates(const Box& states) const {
  return list_of(positions_below(std::ssize(states)), [&](Index i) {
    if (!is_logarithmic(i)) {
      return states[i] / units_[i];
    }
    return image_under(Op::log, intersect(states[i] / (signs_[i] * units_[i]), {0.0, infinity}));
  });
}

Box Chart::states(const Box& coordinates) const {
  return list_of(positions_below(std::ssize(coordinates)), [&](Index i) {
    return is_logarithmic(i) ? image_under(Op::exp, coordinates[i]) * (signs_[i] * units_[i])
                             : coordinates[i] * units_[i];
  });
}

}  // namespace arcfold::proofs
