#include "core/field/linear_relations.hpp"

#include <algorithm>

#include "core/graph/expanded.hpp"
#include "core/graph/survey.hpp"
#include "core/model/formulas.hpp"
#include "core/numbers/precise.hpp"

namespace arcfold {
namespace {

/// Of the 160 digits that are computed, these are kept. So 0.1 + 0.2 + 0.4 is 0.7, with no trailing dust.
constexpr int digits_kept = 140;

Decimal to_decimal(const Precise& value) { return Decimal::parse(value.str(digits_kept)).value_or(0.0); }

/// a + b, or zero if they cancel to 120 digits.
Precise cancelling_sum(const Precise& a, const Precise& b) {
  const Precise sum = a + b;
  return abs(sum) > 1e-120 * abs(a) ? sum : Precise(0);
}

/// The coefficient that one term has in each rate that holds it.
using Term = std::vector<std::pair<Index, Precise>>;

std::map<Monomial, Term> terms_of(const System& system, const std::vector<Assignment>& parameters,
                                  std::span<const Index> free) {
  const Graph& graph = system.graph();
  Survey survey(graph, parameters, free);
  Expanded expanded(graph, [&](NodeId id) -> std::optional<Rational> {
    const auto value = survey.varies(id) ? std::nullopt : constant_value(graph, id, parameters);
    return value ? std::optional(to_rational(*value)) : std::nullopt;
  });
  std::map<Monomial, Term> terms;
  for (Index i = 0; i < system.states(); ++i) {
    for (const auto& [monomial, coefficient] : expanded.of(system.rates()[i])) {
      Precise value;
      mpfr_set_q(value.backend().data(), coefficient.backend().data(), MPFR_RNDN);
      terms[monomial].emplace_back(i, value);
    }
  }
  return terms;
}

struct Candidate {
  Index pivot;
  std::vector<Precise> weights;
};

/// Keeps those combinations of the candidates in which the term cancels. This is one step of Gaussian
/// elimination, in which the first candidate that holds the term is used up.
void eliminate(std::vector<Candidate>& candidates, const Term& term) {
  std::vector<Precise> excess(candidates.size());
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    for (const auto& [i, coefficient] : term) {
      if (candidates[k].weights[i] != 0) {
        excess[k] = cancelling_sum(excess[k], coefficient * candidates[k].weights[i]);
      }
    }
  }
  const auto first = std::ranges::find_if(excess, [](const Precise& x) { return x != 0; }) - excess.begin();
  if (first == std::ssize(excess)) {
    return;
  }
  const std::vector<Precise>& used = candidates[first].weights;
  for (Index k = first + 1; k < std::ssize(candidates); ++k) {
    const Precise factor = -excess[k] / excess[first];
    for (std::size_t i = 0; i < used.size() && factor != 0; ++i) {
      candidates[k].weights[i] = cancelling_sum(candidates[k].weights[i], factor * used[i]);
    }
  }
  candidates.erase(candidates.begin() + first);
}

}  // namespace

std::vector<LinearRelation> linear_relations(const System& system, const std::vector<Assignment>& parameters,
                                             std::span<const Index> free, const std::vector<Index>& order) {
  std::vector<Candidate> candidates;
  for (const Index i : order) {
    candidates.push_back({i, std::vector<Precise>(order.size())});
    candidates.back().weights[i] = 1;
  }
  for (const auto& [monomial, term] : terms_of(system, parameters, free)) {
    eliminate(candidates, term);
  }
  std::ranges::sort(candidates, {}, &Candidate::pivot);
  std::vector<LinearRelation> relations;
  for (const auto& [pivot, weights] : candidates) {
    relations.push_back({pivot, {}});
    std::ranges::transform(weights, std::back_inserter(relations.back().weights), to_decimal);
  }
  return relations;
}

Decimal weighted_sum(const std::vector<Decimal>& weights, const std::vector<Decimal>& values) {
  Precise sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i].value() != 0) {
      sum = cancelling_sum(sum, Precise(weights[i].text()) * Precise(values[i].text()));
    }
  }
  return to_decimal(sum);
}

}  // namespace arcfold
