#include "census/scales.hpp"

#include <algorithm>

#include "census/root_errors.hpp"

namespace arcfold {
namespace {

/// Beside the usual size of a state, the tracer cannot see what happens below this share of it.
constexpr double least_traceable = 1e-5;

/// Whether another proved arc passes the seed at a distance that the tracer cannot see, apart in state i.
bool has_close_neighbour(const Problem& problem, const std::vector<Find>& finds, const Vector& seed,
                         Index i) {
  return std::ranges::any_of(finds, [&](const Find& other) {
    if (!other.is_proved() || other.enclosure[i].contains(seed[i]) ||
        other.enclosure[i].magnitude() > least_traceable * problem.typical()[i]) {
      return false;
    }
    for (Index j = 0; j < problem.inputs(); ++j) {
      const double gap = std::max(other.enclosure[j].lo - seed[j], seed[j] - other.enclosure[j].hi);
      if (gap > (j < problem.states() ? least_traceable * problem.scale(j, seed[j]) : 0.0)) {
        return false;
      }
    }
    return true;
  });
}

/// Where branches run side by side at a tiny size of state i, over a hundredth of the range or more, that
/// size becomes its usual one. Returns whether it did. Larger values lose nothing, since a scale grows with
/// its value.
bool resolve_small_branches(Problem& problem, const std::vector<Find>& finds,
                            const std::vector<Vector>& points, Index i) {
  const Index p = problem.states();
  std::vector<Vector> small;
  double extent = 0.0;
  for (std::size_t k = 0; k < finds.size(); ++k) {
    const Find& find = finds[k];
    if (find.is_proved() && points[k][i] != 0 &&
        find.enclosure[i].magnitude() < least_traceable * problem.typical()[i] &&
        has_close_neighbour(problem, finds, find.u, i)) {
      small.emplace_back(points[k][i] * Vector::Unit(problem.inputs(), i));
      extent += find.enclosure[p].width();
    }
  }
  const double before = problem.typical()[i];
  if (extent >= 0.01 * (problem.upper()[p] - problem.lower()[p])) {
    problem.calibrate(small);
  }
  return problem.typical()[i] < before;
}

}  // namespace

void calibrate_on_equilibria(Problem& problem, const std::vector<Find>& finds) {
  std::vector<Vector> points;
  RootErrors errors(problem);
  Vector largest = Vector::Zero(problem.inputs());
  for (const Find& find : finds) {
    // Size alone cannot tell a picomolar concentration from what rounding leaves of a zero.
    points.emplace_back(find.u.binaryExpr(errors.at(find.face, find.u), [](double value, double error) {
      return is_significant(value, error) ? value : 0.0;
    }));
    largest = largest.cwiseMax(points.back().cwiseAbs());
  }
  if (!problem.is_bounded()) {
    const auto typical = problem.typical().array();
    points.insert(points.end(), points.size() + 1,
                  Vector((largest.array() > 1e-3 * typical).select(typical, 0.0)));
  }
  problem.calibrate(points);
  for (Index i = 0; i < problem.states() && problem.parameters() == 1; ++i) {
    while (resolve_small_branches(problem, finds, points, i)) {
    }
  }
}

std::vector<bool> find_angles(const Problem& problem) {
  std::vector<bool> angles(problem.inputs());
  if (problem.system().plain()->is_callback()) {
    return angles;
  }
  const Graph& graph = problem.system().model().definition().graph;
  std::vector<NodeId> rates;
  for (const auto& state : problem.system().model().definition().states) {
    rates.push_back(state.rate);
  }
  std::vector<NodeId> arguments;
  for (const NodeId id : graph.reachable(rates)) {
    if (const Node node = graph[id]; node.op == Op::sin || node.op == Op::cos || node.op == Op::tan) {
      arguments.push_back(node.a);
    }
  }
  for (const NodeId id : graph.reachable(arguments)) {
    if (graph[id].op == Op::state) {
      angles[graph[id].k] = true;
    }
  }
  return angles;
}

void calibrate_on_motion(Problem& problem, std::vector<Vector> peaks) {
  const std::vector<bool> angles = find_angles(problem);
  // Errors of integration can hide a small state, so only equilibria may show that one is tiny.
  for (Vector& peak : peaks) {
    for (Index i = 0; i < problem.states(); ++i) {
      peak[i] = angles[i] || peak[i] < 1e-4 * problem.typical()[i] ? 0.0 : peak[i];
    }
  }
  problem.calibrate(peaks);
}

}  // namespace arcfold
