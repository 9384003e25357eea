#include "continuation/equilibrium_search/uniform_states.hpp"

#include "continuation/equilibrium_search/heuristic_search.hpp"
#include "core/graph/rewrite.hpp"

namespace arcfold {
namespace {

/// A formula as an exact number times a term.
std::pair<double, NodeId> as_multiple(const Graph& graph, NodeId id) {
  const Node node = graph[id];
  for (const auto& [factor, term] : {std::pair(node.a, node.b), std::pair(node.b, node.a)}) {
    if (const auto value = node.op == Op::mul ? graph.exact_value(factor) : std::nullopt) {
      return {*value, term};
    }
  }
  return {1.0, id};
}

/// The formulas with each state replaced by the one that stands for its array. Like terms are collected, so
/// that diffusion cancels exactly, and a sum over an array is a product.
std::vector<NodeId> made_uniform(Graph& graph, std::span<const NodeId> formulas,
                                 const std::vector<Index>& array_of) {
  return rewrite(graph, formulas, [&](const Node& node, NodeId /*old*/) {
    if (node.op != Op::add && node.op != Op::sub) {
      return node.op == Op::state ? graph.state(array_of[node.k]) : no_node;
    }
    const auto [a, term] = as_multiple(graph, node.a);
    const auto [b, other] = as_multiple(graph, node.b);
    return term == other ? graph.mul(graph.constant(node.op == Op::add ? a + b : a - b), term) : no_node;
  });
}

/// A member near the middle of an array. On a grid that is numbered row by row, the very middle can lie on an
/// edge, so of a few the one with the most neighbours is taken.
Index inner_member(const Definition& equations, const StateArray& array) {
  const auto candidates = list_of(std::array{0.5, 0.4553, 0.5371}, [&](double share) {
    return array.members[static_cast<std::size_t>(share * static_cast<double>(array.members.size()))];
  });
  return std::ranges::max(candidates, {}, [&](Index i) {
    return std::ranges::count(subgraph(equations.graph, equations.states[i].rate), Op::state,
                              [&](NodeId id) { return equations.graph[id].op; });
  });
}

/// The small model. An inner member of an array stands for it, or else the member that keeps to a conserved
/// total. Where that only passes on what it gets, as an age class does, the first member says what that is.
Problem uniform_problem(const Problem& problem, const Vector& u, const std::vector<StateArray>& arrays,
                        const std::vector<Index>& array_of) {
  Definition equations = problem.equations_at(u);
  auto kept = list_of(arrays, [&](const StateArray& array) { return inner_member(equations, array); });
  for (const Conservation::Law& law : problem.conservation().laws()) {
    kept[array_of[law.pivot]] = law.pivot;
  }
  std::vector<NodeId> rates;
  for (std::size_t k = 0; k < arrays.size(); ++k) {
    append(rates,
           std::array{equations.states[kept[k]].rate, equations.states[arrays[k].members.front()].rate});
  }
  rates = made_uniform(equations.graph, rates, array_of);
  equations.states = list_of(positions_below(std::ssize(arrays)), [&](Index k) {
    return Definition::State{.name = problem.name(kept[k]),
                             .rate = rates[rates[2 * k] == Graph::zero ? 2 * k + 1 : 2 * k]};
  });
  equations.box_formulas.clear();
  return problem.with_equations(std::move(equations), kept);
}

}  // namespace

std::vector<Vector> uniform_guesses(const Problem& problem, const Vector& u) {
  constexpr Index most_arrays = 12;
  constexpr std::size_t most_guesses = 16;
  const Index n = problem.states();
  std::vector<Vector> guesses{u};
  guesses.front().head(n).setZero();
  Vector rates;
  Field<double>(problem.system().plain()).rates(guesses.front(), rates);
  guesses.resize(rates.isZero(0.0) ? 1 : 0);

  const std::vector<StateArray> arrays = state_arrays(problem.model().definition());
  if (problem.is_callback() || std::ssize(arrays) > std::min(most_arrays, n / 4)) {
    return guesses;
  }
  std::vector<Index> array_of(n);
  for (Index k = 0; k < std::ssize(arrays); ++k) {
    for (const Index i : arrays[k].members) {
      array_of[i] = k;
    }
  }
  Problem small = uniform_problem(problem, u, arrays, array_of);
  const PeriodicStates periodic(small);
  std::vector<FoundEquilibrium> found;
  HeuristicSearch(small, periodic, found).sweep(0);
  std::ranges::stable_sort(found, {}, [&](const FoundEquilibrium& each) {
    return small.distance(small.starts().front(), each.u);
  });
  for (const FoundEquilibrium& each : std::span(found).first(std::min(found.size(), most_guesses))) {
    if (!each.u.isZero(0.0) || !rates.isZero(0.0)) {
      guesses.emplace_back(u).head(n) = each.u(array_of);
    }
  }
  return guesses;
}

}  // namespace arcfold
