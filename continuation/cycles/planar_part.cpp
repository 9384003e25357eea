// The planar systems within a model with more states.

#include <set>

#include "continuation/cycles/search.hpp"
#include "core/graph/rewrite.hpp"

namespace arcfold {
namespace {

/// For a state that a total fixes: its change from an equilibrium, for a change of 1 in state j.
double response(const Conservation::Law& law, Index j) {
  return j == law.pivot ? 0.0 : -law.weight(j) / law.weight(law.pivot);
}

/// The rates with each pinned state replaced by 0, and each pivot of a conservation law by what its total
/// leaves.
std::vector<NodeId> rates_within(const Problem& problem, const Vector& u, const Face& face, Graph& graph) {
  const Index n = problem.states();
  auto states = list_of(positions_below(n), [&](Index i) { return face[i] ? Graph::zero : graph.state(i); });
  for (const Conservation::Law& law : problem.conservation().laws()) {
    NodeId sum = graph.constant(u[law.pivot]);
    for (const Index j : positions_where(n, [&](Index i) { return !face[i] && response(law, i) != 0; })) {
      sum = graph.add(
          sum, graph.mul(graph.constant(response(law, j)), graph.sub(graph.state(j), graph.constant(u[j]))));
    }
    states[law.pivot] = sum;
  }
  return rewrite(
      graph, list_of(problem.model().definition().states, &Definition::State::rate),
      [&](const Node& node, NodeId /*old*/) { return node.op == Op::state ? states[node.k] : no_node; });
}

/// The states that a formula depends on, and this one, in order.
std::vector<Index> states_in(const Graph& graph, NodeId formula, Index own) {
  std::set<Index> states{own};
  for (const NodeId id : subgraph(graph, formula)) {
    if (graph[id].op == Op::state) {
      states.insert(graph[id].k);
    }
  }
  return {states.begin(), states.end()};
}

/// The orbit of the whole model that goes with one of the plane of this pair.
TransformedOrbit lifted(const Problem& problem, const Vector& u, const std::vector<Index>& pair,
                        const TransformedOrbit& planar) {
  const auto state_at = [&](double phase) {
    Vector point;
    planar.orbit.mesh.at(planar.orbit.u, phase, point);
    Vector whole = u;
    whole(pair) = planar.transform.state(point).head(2);
    for (const Conservation::Law& law : problem.conservation().laws()) {
      for (const Index j : pair) {
        whole[law.pivot] += response(law, j) * (whole[j] - u[j]);
      }
    }
    return whole;
  };
  const LogTransform transform(problem.system(), state_at(0.0));
  const Mesh mesh(planar.orbit.mesh.breaks(), problem.states(), problem.parameters());
  return {transform, {mesh, mesh.sample(planar.orbit.u.head(mesh.head()), [&](double phase, Vector& x) {
                        x = transform.coordinates(state_at(phase));
                      })}};
}

}  // namespace

std::vector<TransformedOrbit> cycles_of_planar_parts(const Problem& problem, const Vector& u, int samples,
                                                     CycleSearch& search) {
  if (problem.is_callback()) {
    return {};
  }
  Vector snapped = u;
  const Face face = problem.snap_to_invariant_planes(snapped, 0.0);
  Definition equations = problem.equations_at(u);
  const std::vector<NodeId> rates = rates_within(problem, u, face, equations.graph);
  const auto is_free = [&](Index i) {
    return !face[i] && std::ranges::count(problem.conservation().laws(), i, &Conservation::Law::pivot) == 0;
  };
  std::vector<TransformedOrbit> cycles;
  for (const Index a : positions_where(problem.states(), is_free)) {
    const std::vector<Index> pair = states_in(equations.graph, rates[a], a);
    if (pair.size() != 2 || pair[0] != a || states_in(equations.graph, rates[pair[1]], pair[1]) != pair) {
      continue;
    }
    Definition plane = equations;
    const auto own =
        rewrite(plane.graph, std::array{rates[a], rates[pair[1]]}, [&](const Node& node, NodeId /*old*/) {
          return node.op == Op::state ? plane.graph.state(node.k == a ? 0 : 1) : no_node;
        });
    plane.states = {{.name = problem.name(a), .rate = own[0]},
                    {.name = problem.name(pair[1]), .rate = own[1]}};
    plane.box_formulas.clear();
    std::vector<Index> kept = pair;
    append(kept, positions_where(problem.inputs(), [&](Index i) { return i >= problem.states(); }));
    for (const TransformedOrbit& cycle :
         scan_around(problem.with_equations(std::move(plane), kept), u(kept), samples, search)) {
      cycles.push_back(lifted(problem, u, pair, cycle));
    }
  }
  return cycles;
}

}  // namespace arcfold
