#include "proofs/points/invariance.hpp"

#include <array>
#include <unordered_map>

#include "core/graph/derivative.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

/// Numbers the unknowns, degree by degree.
void number_unknowns(Invariance& system, const Equations& model, Critical critical, int highest) {
  Index next = model.inputs();
  system.h[{0, 0}] = 0;
  for (int degree = 1; degree <= highest; ++degree) {
    const Index first = next;
    for (int b = 0; b <= (critical == Critical::zero ? 0 : degree); ++b) {
      system.h[{degree - b, b}] = std::exchange(next, next + model.states());
    }
    if (critical != Critical::imaginary_pair || degree % 2 == 1) {
      system.g[degree] = next++;
      if (critical != Critical::zero) {
        system.k[degree] = next++;
      }
    }
    system.degrees.push_back({first, next - first});
  }
}

/// G(w).
std::array<NodeId, 2> normal_form(Invariance& system, Critical critical, const std::array<NodeId, 2>& w) {
  Graph& graph = system.graph;
  const NodeId square = graph.add(graph.powi(w[0], 2), graph.powi(w[1], 2));
  const auto polynomial = [&](const std::map<int, Index>& coefficients) {
    NodeId sum = Graph::zero;
    for (const auto& [degree, leaf] : coefficients) {
      const NodeId power = critical == Critical::imaginary_pair ? graph.powi(square, degree / 2)
                                                                : graph.powi(w[0], degree - 1);
      sum = graph.add(sum, graph.mul(graph.state(leaf), power));
    }
    return sum;
  };
  const NodeId g = polynomial(system.g);
  const NodeId k = polynomial(system.k);
  switch (critical) {
    case Critical::zero: return {graph.mul(g, w[0]), Graph::zero};
    case Critical::double_zero: return {w[1], graph.add(graph.mul(g, w[0]), graph.mul(k, w[1]))};
    default:
      return {graph.sub(graph.mul(g, w[0]), graph.mul(k, w[1])),
              graph.add(graph.mul(k, w[0]), graph.mul(g, w[1]))};
  }
}

/// The conditions that fix the parametrisation of the manifold at one degree.
std::vector<NodeId> normalisation(Invariance& system, Critical critical, int degree, Index n,
                                  Index real_entry) {
  Graph& graph = system.graph;
  using Derivative = std::pair<int, int>;
  const auto dot = [&](const Derivative& a, const Derivative& b) {
    NodeId sum = Graph::zero;
    for (Index i = 0; i < n; ++i) {
      sum = graph.add(sum, graph.mul(graph.state(system.h.at(a) + i), graph.state(system.h.at(b) + i)));
    }
    return sum;
  };
  const Derivative q0{1, 0};
  const Derivative q1{0, 1};
  const NodeId length = dot(q0, q0);
  if (critical == Critical::zero) {
    return {degree == 1 ? graph.sub(length, Graph::one) : dot(q0, {degree, 0})};
  }
  if (critical == Critical::double_zero) {
    return degree == 1 ? std::vector{graph.sub(length, Graph::one), dot(q0, q1)}
                       : std::vector{dot(q0, {1, 1}), dot(q0, {0, 2})};
  }
  if (degree == 1) {
    // From x = z q + conj(z q), the two derivatives are 2 Re q and -2 Im q.
    return {graph.sub(graph.add(length, dot(q1, q1)), graph.constant(4.0)),
            graph.state(system.h.at(q1) + real_entry)};
  }
  return degree % 2 == 0 ? std::vector<NodeId>{} : std::vector{dot(q0, {degree, 0}), dot(q1, {degree, 0})};
}

}  // namespace

Invariance::Invariance(const Equations& model, Critical critical, int highest, Index real_entry)
    : graph(model.graph) {
  number_unknowns(*this, model, critical, highest);
  const Index n = model.states();
  const std::array w{graph.state(unknowns()), graph.state(unknowns() + 1)};
  const std::array form = normal_form(*this, critical, w);
  const auto entry = [&](int a, int b, Index i) {
    // A derivative beyond the highest degree is only ever multiplied by G(0), which is zero.
    return h.contains({a, b}) ? graph.state(h.at({a, b}) + i) : Graph::zero;
  };

  // Here a leaf of H stands for that derivative at w, so differentiating by w turns it into the next one.
  std::array<std::unordered_map<NodeId, NodeId>, 2> slopes{{{{w[0], Graph::one}}, {{w[1], Graph::one}}}};
  std::vector<NodeId> residuals = model.rates;
  for (Index i = 0; i < n; ++i) {
    for (const auto& [order, leaf] : h) {
      slopes[0][graph.state(leaf + i)] = entry(order.first + 1, order.second, i);
      slopes[1][graph.state(leaf + i)] = entry(order.first, order.second + 1, i);
    }
    residuals[i] = graph.sub(
        residuals[i], graph.add(graph.mul(entry(1, 0, i), form[0]), graph.mul(entry(0, 1, i), form[1])));
  }
  std::vector at_origin(unknowns() + 2, no_node);
  std::fill(at_origin.end() - 2, at_origin.end(), Graph::zero);

  std::vector<std::vector<NodeId>> derivatives{residuals};  // Of the present degree, by the order in w_1.
  for (int degree = 1; degree <= highest; ++degree) {
    if (critical != Critical::zero) {
      derivatives.push_back(derivative_along(graph, derivatives.back(), slopes[1]));
    }
    for (Index b = 0; b < std::min<Index>(degree, std::ssize(derivatives)); ++b) {
      derivatives[b] = derivative_along(graph, derivatives[b], slopes[0]);
    }
    std::vector<NodeId>& equations = degrees[degree - 1].equations;
    for (const std::vector<NodeId>& each : derivatives) {
      append(equations, substitute(graph, each, at_origin));
    }
    append(equations, normalisation(*this, critical, degree, n, real_entry));
  }
}

}  // namespace arcfold::proofs
