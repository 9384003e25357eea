#include "core/graph/factors.hpp"

#include <algorithm>
#include <optional>

namespace arcfold {
namespace {

// Larger formulas are taken as one factor or term, which keeps the work linear in the size of the graph.
constexpr std::size_t most_parts = 128;
/// A higher power is not taken apart, since its parts could overflow where it does not.
constexpr int highest_power = 8;

/// A formula as c/d, where d holds the states by whose powers it is divided.
struct Fraction {
  NodeId c = Graph::one;
  NodeId d = Graph::one;
};

/// The same for a product of states and other factors, among which a real power is not examined.
Fraction plain_fraction(Graph& graph, Survey& survey, NodeId formula) {
  Factors above(graph, survey);
  above.multiply(formula, 1);
  NodeId d = Graph::one;
  for (const auto& [factor, exponent] : std::map(above.exponents())) {
    if (graph[factor].op == Op::state && exponent < 0) {
      d = graph.mul(d, graph.powi(factor, -exponent));
      above.remove(factor, exponent);
    }
  }
  return d == Graph::one || !above.cancelled().empty() ? Fraction{formula} : Fraction{above.formula(), d};
}

/// The same for a real power: (c/d)^e = c^e/d^e for positive c and e, and q^e = 1/q^(-e) for negative e.
Fraction power_fraction(Graph& graph, Survey& survey, NodeId power) {
  const auto [op, base, exponent, c, k] = graph[power];
  const Fraction inner = plain_fraction(graph, survey, base);
  const bool vanishes = plain_fraction(graph, survey, graph.div(Graph::one, base)).d != Graph::one;
  if ((inner.d != Graph::one) == vanishes || !(survey.range(exponent).magnitude() <= highest_power)) {
    return {power};
  }
  if (vanishes) {
    return survey.range(exponent).hi < 0 ? Fraction{Graph::one, graph.apply(op, base, graph.neg(exponent))}
                                         : Fraction{power};
  }
  return survey.range(exponent).lo > 0 && survey.range(inner.c).lo > 0
             ? Fraction{graph.apply(op, inner.c, exponent), graph.apply(op, inner.d, exponent)}
             : Fraction{power};
}

Fraction as_fraction(Graph& graph, Survey& survey, NodeId term) {
  Fraction whole = plain_fraction(graph, survey, term);
  Factors above(graph, survey);
  above.multiply(whole.c, 1);
  const NodeId before = whole.d;
  for (const auto& [factor, exponent] : std::map(above.exponents())) {
    if (graph[factor].op != Op::pow || exponent != 1) {
      continue;
    }
    if (const Fraction part = power_fraction(graph, survey, factor); part.d != Graph::one) {
      above.remove(factor, 1);
      above.multiply(part.c, 1);
      whole.d = graph.mul(whole.d, part.d);
    }
  }
  if (!above.cancelled().empty()) {
    return {term};
  }
  return whole.d == before ? whole : Fraction{above.formula(), whole.d};
}

/// The terms of a sum, each with whether it is subtracted. Empty if there are many.
std::vector<std::pair<NodeId, bool>> terms_of(const Graph& graph, NodeId sum) {
  constexpr std::size_t most_terms = 16;
  std::vector<std::pair<NodeId, bool>> terms;
  for (std::vector pending{std::pair(sum, false)}; !pending.empty();) {
    const auto [id, is_subtracted] = pending.back();
    pending.pop_back();
    if (const Node node = graph[id]; node.op == Op::add || node.op == Op::sub) {
      pending.emplace_back(node.b, is_subtracted != (node.op == Op::sub));
      pending.emplace_back(node.a, is_subtracted);
    } else {
      terms.emplace_back(id, is_subtracted);
    }
    if (terms.size() + pending.size() > most_terms) {
      return {};
    }
  }
  return terms;
}

/// A sum r + c/d as (r d + c)/d. A sum with two such terms, as in 1/x + 1/y, is left alone, since that form
/// would be 0/0 where both divisors vanish.
std::optional<Fraction> sum_as_fraction(Graph& graph, Survey& survey, NodeId sum) {
  auto terms = terms_of(graph, sum);
  std::vector<Fraction> poles;
  if (terms.size() > 1) {
    std::erase_if(terms, [&](const auto& term) {
      const auto [c, d] = as_fraction(graph, survey, term.first);
      if (d != Graph::one) {
        poles.push_back({term.second ? graph.neg(c) : c, d});
      }
      return d != Graph::one;
    });
  }
  if (poles.size() != 1) {
    return std::nullopt;
  }
  NodeId rest = Graph::zero;
  for (const auto& [term, is_subtracted] : terms) {
    rest = graph.apply(is_subtracted ? Op::sub : Op::add, rest, term);
  }
  return Fraction{graph.add(graph.mul(rest, poles[0].d), poles[0].c), poles[0].d};
}

}  // namespace

void Factors::multiply(NodeId formula, int exponent) {
  std::vector<std::pair<NodeId, int>> pending{{formula, exponent}};
  for (std::size_t next = 0; next < pending.size(); ++next) {
    const auto [id, power] = pending[next];
    const Node node = graph_[id];
    const bool has_room = pending.size() < most_parts;
    if (has_room && (node.op == Op::mul || node.op == Op::div)) {
      pending.emplace_back(node.a, power);
      pending.emplace_back(node.b, node.op == Op::mul ? power : -power);
    } else if (has_room && node.op == Op::neg) {
      pending.emplace_back(node.a, power);
      pending.emplace_back(graph_.neg(Graph::one), power % 2);
    } else if (has_room && node.op == Op::powi && node.k <= highest_power / std::max(std::abs(power), 1)) {
      pending.emplace_back(node.a, power * node.k);
    } else {
      if (exponents_[id] * power < 0 && survey_.varies(id)) {
        cancelled_.push_back(id);
      }
      exponents_[id] += power;
    }
  }
}

/// What is fixed comes first, so that it is worked out once. Divisors stay apart, lest they overflow.
NodeId Factors::formula() const {
  NodeId result = Graph::one;
  for (const bool varying : {false, true}) {
    for (const int sign : {1, -1}) {
      for (const auto& [factor, exponent] : exponents_) {
        if (sign * exponent > 0 && survey_.varies(factor) == varying) {
          result = graph_.apply(sign > 0 ? Op::mul : Op::div, result, graph_.powi(factor, sign * exponent));
        }
      }
    }
  }
  return result;
}

NodeId without_inner_fraction(Graph& graph, Survey& survey, NodeId dividend, NodeId divisor) {
  if (!survey.varies(divisor)) {
    return no_node;
  }
  Factors below(graph, survey);
  below.multiply(divisor, 1);
  bool has_changed = false;
  for (const auto& [factor, exponent] : std::map(below.exponents())) {
    if (const auto cleared = exponent > 0 ? sum_as_fraction(graph, survey, factor) : std::nullopt) {
      below.remove(factor, exponent);
      below.multiply(cleared->c, exponent);
      dividend = graph.mul(dividend, graph.powi(cleared->d, exponent));
      has_changed = true;
    }
  }
  return has_changed && below.cancelled().empty() ? graph.div(dividend, below.formula()) : no_node;
}

}  // namespace arcfold
