#include "core/field/linear_relations.hpp"

#include <algorithm>
#include <set>

#include "core/graph/expanded.hpp"
#include "core/graph/rewrite.hpp"
#include "core/graph/survey.hpp"
#include "core/model/formulas.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

/// The coefficient that one term has in each rate that holds it.
using Term = std::vector<std::pair<Index, Precise>>;

Precise to_precise(const Rational& number) {
  Precise value;
  mpfr_set_q(value.backend().data(), number.backend().data(), MPFR_RNDN);
  return value;
}

/// The rates with each shared quantity m as a further state, whose rate is its formula minus m. That is zero,
/// so any multiple of it may be added to a relation. Written out, m would put its terms into every rate.
std::vector<NodeId> rates_with_shared_states(const System& system, Graph& graph) {
  const std::vector<SharedQuantity>& shared = system.plain()->shared;
  std::vector<NodeId> further;
  std::vector<NodeId> rates = rewrite(graph, system.rates(), [&](const Node& node, NodeId old) {
    if (further.size() == shared.size() || shared[further.size()].node != old) {
      return no_node;
    }
    const NodeId state = graph.state(system.states() + std::ssize(further));
    further.push_back(graph.sub(graph.apply(node), state));
    return state;
  });
  append(rates, further);
  return rates;
}

/// Adds the terms of one rate. Its outer sums are taken apart here, since `Expanded` would keep every partial
/// sum of a long one.
void add_terms(Index row, NodeId rate, const Graph& graph, Survey& survey, Expanded& expanded,
               std::map<Monomial, Term>& terms) {
  std::map<NodeId, Precise, std::greater<>> parts{{rate, 1}};
  const auto add = [&](NodeId id, const Precise& factor) { parts[id] = cancelling_sum(parts[id], factor); };
  const auto number = [&](NodeId id) {
    return survey.varies(id) ? std::nullopt : constant_of(expanded.of(id));
  };
  while (!parts.empty()) {
    const auto part = parts.extract(parts.begin());
    const Node node = graph[part.key()];
    const Precise& factor = part.mapped();
    const auto left = node.op == Op::mul ? number(node.a) : std::nullopt;
    const auto right = node.op == Op::mul || node.op == Op::div ? number(node.b) : std::nullopt;
    if (node.op == Op::add || node.op == Op::sub) {
      add(node.a, factor);
      add(node.b, node.op == Op::add ? factor : Precise(-factor));
    } else if (node.op == Op::neg) {
      add(node.a, -factor);
    } else if (left) {
      add(node.b, factor * to_precise(*left));
    } else if (right && *right != 0) {
      add(node.a, factor * to_precise(node.op == Op::mul ? *right : Rational(1 / *right)));
    } else if (factor != 0) {
      for (const auto& [monomial, coefficient] : expanded.of(part.key())) {
        terms[monomial].emplace_back(row, factor * to_precise(coefficient));
      }
    }
  }
}

/// A basis of the weights under which all the terms so far cancel. It is kept sparse.
class Candidates {
 public:
  explicit Candidates(Index rates) : all_(rates), holders_(rates) {
    for (Index i = 0; i < rates; ++i) {
      all_[i][i] = 1;
      holders_[i] = {i};
    }
  }

  /// One step of Gaussian elimination, in which the shortest candidate that holds the term is used up.
  void cancel(const Term& term) {
    std::map<Index, Precise> excess;
    for (const auto& [i, coefficient] : term) {
      for (const Index k : holders_[i]) {
        excess[k] = cancelling_sum(excess[k], coefficient * all_[k].at(i));
      }
    }
    std::erase_if(excess, [](const auto& each) { return each.second == 0; });
    if (excess.empty()) {
      return;
    }
    const auto used = excess.extract(
        std::ranges::min_element(excess, {}, [this](const auto& each) { return all_[each.first].size(); }));
    for (const auto& [k, amount] : excess) {
      add_multiple(k, used.key(), -amount / used.mapped());
    }
    for (const auto& [i, weight] : std::exchange(all_[used.key()], {})) {
      holders_[i].erase(used.key());
    }
  }

  /// The basis in reduced echelon form, on the states in `order` alone.
  std::vector<Relation> relations(const std::vector<Index>& order) && {
    std::vector<Index> rank(all_.size(), -1);
    for (Index k = 0; k < std::ssize(order); ++k) {
      rank[order[k]] = k;
    }
    std::map<Index, Index> by_pivot;
    for (Index k = 0; k < std::ssize(all_); ++k) {
      const auto last =
          std::ranges::max_element(all_[k], {}, [&](const auto& each) { return rank[each.first]; });
      if (last == all_[k].end() || rank[last->first] < 0) {
        continue;
      }
      const Index pivot = last->first;
      const Precise divisor = last->second;
      for (auto& [i, weight] : all_[k]) {
        weight /= divisor;
      }
      for (const Index other : std::set(holders_[pivot])) {
        if (other != k) {
          add_multiple(other, k, -all_[other].at(pivot));
        }
      }
      by_pivot[pivot] = k;
    }
    return list_of(by_pivot, [&](const auto& each) {
      std::erase_if(all_[each.second], [&](const auto& weight) { return rank[weight.first] < 0; });
      return Relation{each.first, std::move(all_[each.second])};
    });
  }

 private:
  void add_multiple(Index to, Index from, const Precise& factor) {
    for (const auto& [i, weight] : all_[from]) {
      Precise& sum = all_[to][i];
      sum = cancelling_sum(sum, factor * weight);
      if (sum == 0) {
        all_[to].erase(i);
        holders_[i].erase(to);
      } else {
        holders_[i].insert(to);
      }
    }
  }

  std::vector<std::map<Index, Precise>> all_;
  std::vector<std::set<Index>> holders_;  ///< For each rate, the candidates that give it a weight.
};

}  // namespace

Precise cancelling_sum(const Precise& a, const Precise& b) {
  const Precise sum = a + b;
  return abs(sum) > 1e-120 * abs(a) ? sum : Precise(0);
}

std::vector<Relation> linear_relations(const System& system, const std::vector<Assignment>& parameters,
                                       std::span<const Index> free, const std::vector<Index>& order,
                                       const Vector& hint) {
  Graph graph = system.graph();
  const std::vector<NodeId> rates = rates_with_shared_states(system, graph);
  Survey survey(graph, parameters, free);
  Expanded expanded(graph, [&](NodeId id) -> std::optional<Rational> {
    const auto value = survey.varies(id) ? std::nullopt : constant_value(graph, id, parameters);
    return value ? std::optional(to_rational(*value)) : std::nullopt;
  });
  std::map<Monomial, Term> by_monomial;
  for (Index i = 0; i < std::ssize(rates); ++i) {
    add_terms(i, rates[i], graph, survey, expanded, by_monomial);
  }
  // The terms that few rates hold go first, since they leave the fewest weights to carry along.
  auto terms = list_of(by_monomial, [](const auto& each) { return &each.second; });
  std::ranges::stable_sort(terms, {}, &Term::size);

  Candidates candidates(std::ssize(rates));
  for (const Term* const term : hint.size() > 0 ? terms : std::vector<const Term*>{}) {
    for (std::size_t k = 1; k < term->size(); ++k) {
      const Index i = (*term)[k - 1].first;
      const Index j = (*term)[k].first;
      if (i != j && j < hint.size() && std::abs(hint[i] - hint[j]) <= 1e-9 * std::abs(hint[i])) {
        candidates.cancel({{i, 1}, {j, -1}});
      }
    }
  }
  for (const Term* const term : terms) {
    candidates.cancel(*term);
  }
  return std::move(candidates).relations(order);
}

}  // namespace arcfold
