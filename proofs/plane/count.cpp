#include "proofs/plane/count.hpp"

#include "proofs/algebra/roots.hpp"
#include "proofs/algebra/subdivision.hpp"
#include "proofs/plane/absorbing_box.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

/// Dulac's criterion: there is no cycle where div(B f) has one sign. Here B = exp(a u_0 + b u_1), which for
/// populations is a product of their powers.
bool has_dulac_function(const Chart& chart, const Box& box, Effort& effort) {
  Graph graph = chart.graph();
  const NodeId plain = divergence(graph, chart.rates());
  for (const double a : {0.0, -1.0, 1.0}) {
    for (const double b : {0.0, -1.0, 1.0}) {
      const NodeId weighted = graph.add(plain, graph.add(graph.mul(graph.constant(a), chart.rates()[0]),
                                                         graph.mul(graph.constant(b), chart.rates()[1])));
      const SmoothMap map(graph, std::array{weighted}, 2);
      // The function is continuous and the box is connected, so without a zero it has one sign.
      if (subdivide(box, Vector::Ones(2), a == 0 && b == 0 ? 2000 : 200, effort,
                    [&](const Box& cell) -> bool { return map.over(cell).is_nonzero.front(); })) {
        return true;
      }
    }
  }
  return false;
}

/// The sides of the invariant plane of state i that the box reaches, as a value on each. No cycle crosses it.
std::vector<double> sides_of(const Equations& equations, const Box& box, Index i) {
  std::vector<double> sides;
  if (!equations.is_factored(i) || box[i].hi > 0) {
    sides.push_back(1.0);
  }
  if (equations.is_factored(i) && box[i].lo < 0) {
    sides.push_back(-1.0);
  }
  return sides;
}

/// The count on one side of each invariant plane.
Outcome<Count> count_in_chart(const Chart& chart, Box box, const Vector& inside, const Vector& scale,
                              const std::vector<ProvedCycle>& known, Effort& effort) {
  const Equations& equations = chart.equations();
  Region region{chart, chart.coordinates(box)};
  const auto smooth = prove_smooth(chart.field(1).rates.values(), region.box, Vector::Ones(2), effort,
                                   [&](const Box& cell) { return chart.describe(cell); });
  if (!smooth) {
    return smooth.failure();
  }
  if (has_dulac_function(chart, region.box, effort)) {
    return Count{"Dulac's criterion"};
  }

  // The rates per capita vanish only at the equilibria off the invariant planes.
  for (const Index i : {0, 1}) {
    box[i] = chart.is_logarithmic(i) ? intersect(box[i], hull(Interval(0.0), inside[i] * infinity)) : box[i];
  }
  Graph graph = equations.graph;
  const auto equilibria = all_zeros(SmoothMap(graph, equations.quotients, 2), box, scale, equations, effort);
  if (!equilibria) {
    return equilibria.failure();
  }
  for (const Box& state : *equilibria) {
    const auto jacobian =
        chart.covers(state) ? chart.field(1).rates.jacobian(chart.coordinates(state)) : std::nullopt;
    const int index = jacobian ? sign_of(determinant(*jacobian)) : 0;
    if (index == 0) {
      return Failure{Cause::singular, "the equilibrium at " + equations.describe(state) + " is degenerate"};
    }
    if (index > 0) {
      auto ellipse = lyapunov_ellipse(chart, chart.coordinates(state));
      if (!ellipse) {
        return ellipse.failure();
      }
      region.ellipses.push_back(std::move(*ellipse));
    }
  }
  for (const ProvedCycle& cycle : known) {
    if (cycle.chart.has_coordinates_of(chart)) {
      region.cycles.push_back(&cycle);
    }
  }
  if (!region.ellipses.empty() && !is_bounded(box)) {
    return Failure{Cause::diverged, "no bound on the orbits was found, so it needs a finite box"};
  }
  for (const LyapunovEllipse& ellipse : region.ellipses) {
    auto unlisted = search_transversal(region, ellipse, effort);
    if (!unlisted || *unlisted) {
      return unlisted ? Outcome(Count{.unlisted = *unlisted}) : unlisted.failure();
    }
  }
  return Count{region.ellipses.empty() ? "the lack of a node or a focus for one to surround"
                                       : "the return map along a line from each node and focus"};
}

}  // namespace

Outcome<Count> count_cycles(const Equations& equations, Box box, const Vector& scale,
                            const std::vector<ProvedCycle>& known, Effort& effort) {
  if (!is_bounded(box) && is_in_quadrant(equations, box)) {
    if (const auto absorbing = absorbing_box(equations, scale, effort); absorbing && meet(box, *absorbing)) {
      box = {intersect(box[0], absorbing->front()), intersect(box[1], absorbing->back())};
    }
  }
  for (const Index i : {0, 1}) {
    if (equations.is_factored(i) && box[i].has_inside(0.0) && !equations.has_invariant_plane(i)) {
      return Failure{Cause::not_finite, "the rates have no value where " + equations.names[i] + " = 0"};
    }
  }
  Count all;
  for (const double x : sides_of(equations, box, 0)) {
    for (const double y : sides_of(equations, box, 1)) {
      const Vector inside = Eigen::Vector2d(x, y);
      auto count = count_in_chart(Chart(equations, inside, scale), box, inside, scale, known, effort);
      if (!count || count->unlisted) {
        return count;
      }
      if (all.method.find(count->method) == std::string::npos) {
        all.method += (all.method.empty() ? "" : ", and ") + count->method;
      }
    }
  }
  return all;
}

}  // namespace arcfold::proofs
