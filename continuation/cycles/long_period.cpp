#include "continuation/cycles/long_period.hpp"

#include <algorithm>

#include "continuation/cycles/projection_conditions.hpp"
#include "continuation/engine/stability.hpp"
#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/singularity.hpp"

namespace arcfold {
namespace {

/// Within this scaled distance an orbit is taken to pass through an equilibrium.
constexpr double nearness = 5e-3;

bool is_saddle(const Problem& problem, const Vector& u) {
  const Spectrum spectrum = spectrum_at(problem, u);
  return !spectrum.empty() && spectrum.front().real() > 0 && spectrum.back().real() < 0;
}

/// Whether the cycle comes toward a saddle along its stable directions. A canard can pass as close to a
/// saddle within its unstable manifold.
bool arrives_at(const Problem& problem, const TransformedOrbit& cycle, const Vector& saddle) {
  if (problem.states() == 2 || LogTransform(problem.system(), saddle) != cycle.transform) {
    return true;
  }
  const Spectrum values = ProjectionConditions(problem, cycle.transform, {}).eigenvalues_at(saddle);
  const ProjectionConditions conditions(problem, cycle.transform, {count_modes(values, 0.0).unstable});
  Vector x;
  return std::ranges::any_of(positions_below(cycle.orbit.mesh.intervals()), [&](Index j) {
    cycle.orbit.mesh.point(cycle.orbit.u, j, 0, x);
    x = cycle.transform.state(x);
    x -= problem.whole_turns(x - saddle);
    return problem.distance(saddle, x) < 4 * nearness && !(conditions.leaving_share(saddle, x) > 0.5);
  });
}

/// Whether u is beside a corner of invariant planes at which the rates have no derivative, as the origin is
/// with a square root or a ratio-dependent response. An orbit passes such a corner as it would a saddle.
bool is_beside_singular_corner(const Problem& problem, Vector u) {
  const Face face = problem.snap_to_invariant_planes(u, nearness);
  return std::ranges::count(face, true) == problem.states() &&
         !Field<double>(problem.system().plain()).jacobian(u).allFinite();
}

double distance_within_turn(const Problem& problem, const Vector& a, const Vector& b) {
  return problem.distance(a, b - problem.whole_turns(b - a));
}

}  // namespace

std::vector<Passage> slow_points(const Problem& problem, const TransformedOrbit& cycle) {
  constexpr std::size_t most = 8;
  const auto& [mesh, u] = cycle.orbit;
  const Index count = mesh.intervals();
  Field<double> field(problem.system().plain());
  std::vector<Vector> points(count);
  Vector speed(count);
  Vector f;
  for (Index j = 0; j < count; ++j) {
    mesh.point(u, j, 0, points[j]);
    points[j] = cycle.transform.state(points[j]);
    field.rates(points[j], f);
    speed[j] = f.cwiseQuotient(problem.scale(points[j]).head(f.size())).norm();
  }
  auto minima = positions_where(count, [&](Index j) {
    return speed[j] <= std::min(speed[(j + 1) % count], speed[(j + count - 1) % count]);
  });
  std::ranges::sort(minima, {}, [&](Index j) { return speed[j]; });
  std::vector<Passage> slow;
  for (const Index j : minima) {
    const auto is_near = [&](const Passage& other) {
      return distance_within_turn(problem, other.saddle, points[j]) < 1e-3;
    };
    if (slow.size() < most && std::ranges::none_of(slow, is_near)) {
      slow.push_back({j, points[j]});
    }
  }
  return slow;
}

bool is_same_saddle(const Problem& problem, const Vector& a, const Vector& b) {
  return distance_within_turn(problem, a, b) < problem.noise().of_slopes(1e-6);
}

std::vector<Passage> passages_of(const Problem& problem, const TransformedOrbit& cycle) {
  const Index count = cycle.orbit.mesh.intervals();
  EquilibriumSolver solver(problem);
  std::vector<std::pair<Passage, double>> all;
  for (const Passage& slow : slow_points(problem, cycle)) {
    const auto found = solver.solve(slow.saddle);
    const auto is_known = [&](const auto& each) {
      return is_same_saddle(problem, each.first.saddle, found->u);
    };
    if (!found || !is_saddle(problem, found->u) || std::ranges::any_of(all, is_known)) {
      continue;
    }
    Vector x;
    Vector shares = Vector::NullaryExpr(count, [&](Index j) {
      cycle.orbit.mesh.point(cycle.orbit.u, j, 0, x);
      return distance_within_turn(problem, found->u, cycle.transform.state(x));
    });
    Index farthest = 0;
    shares /= shares.maxCoeff(&farthest);
    // An orbit that spirals has many nearest points, so a passage lasts until it is far away again.
    Index nearest = farthest;
    for (Index step = 1; step <= count; ++step) {
      const Index j = (farthest + step) % count;
      if (shares[j] > 0.4 && shares[nearest] < 0.1) {
        all.push_back({{nearest, found->u}, shares[nearest]});
        nearest = j;
      }
      nearest = shares[j] < shares[nearest] ? j : nearest;
    }
  }
  double least = infinity;
  for (const auto& each : all) {
    least = std::min(least, each.second);
  }
  std::erase_if(all, [=](const auto& each) { return each.second > std::max(0.02, 1.5 * least); });
  std::ranges::sort(all, {}, [](const auto& each) { return each.first.point; });
  return list_of(all, [](const auto& each) { return each.first; });
}

bool is_ordinary_loop(const Problem& problem, const TransformedOrbit& cycle) {
  const auto is_within = [&](const Passage& passage) {
    return LogTransform(problem.system(), passage.saddle) == cycle.transform;
  };
  return std::ranges::count_if(passages_of(problem, cycle), is_within) == 1 &&
         std::ranges::none_of(slow_points(problem, cycle), [&](const Passage& slow) {
           return is_beside_singular_corner(problem, slow.saddle);
         });
}

LongPeriodLimit long_period_limit(const Problem& problem, const TransformedOrbit& cycle,
                                  const PeriodTrend& trend) {
  const auto& [mesh, u] = cycle.orbit;
  const Index p = problem.states();
  const auto slow = list_of(slow_points(problem, cycle), &Passage::saddle);
  Vector slowest;
  mesh.point(u, 0, 0, slowest);
  slowest = slow.empty() ? cycle.transform.state(slowest) : slow.front();
  const double floor = problem.noise().of_rates(1e-10) * problem.scale(p, u[0]);  // What the mesh leaves.
  LongPeriodLimit limit{PointKind::other, slowest, std::abs(trend.slope) + floor, infinity};
  limit.u[p] += trend.remainder();

  if (std::abs(trend.exponent - 2) < 0.3) {
    const auto fold = refine(problem, PointType::fold, slowest, 0.05);
    if (fold && std::abs(fold->z[p] - limit.u[p]) < 0.2 * std::abs(trend.remainder())) {
      return {PointKind::snic, fold->u(), 1e-4 * floor, problem.distance(fold->z, slowest)};
    }
  }
  EquilibriumSolver solver(problem);
  std::vector<Vector> saddles;
  for (Vector point : slow) {
    point[p] = limit.u[p];
    const auto found = solver.solve(point);
    const auto is_known = [&](const Vector& saddle) { return is_same_saddle(problem, saddle, found->u); };
    if (!found || problem.distance(found->u, point) > nearness || std::ranges::any_of(saddles, is_known) ||
        !is_saddle(problem, found->u) || !arrives_at(problem, cycle, found->u)) {
      continue;
    }
    limit.distance = std::min(limit.distance, problem.distance(found->u, point));
    saddles.push_back(found->u);
  }
  if (!saddles.empty()) {
    const bool turns_corner = std::ranges::any_of(
        slow, [&](const Vector& point) { return is_beside_singular_corner(problem, point); });
    limit.kind = saddles.size() == 1 && !turns_corner ? PointKind::homoclinic : PointKind::heteroclinic;
    limit.u = saddles.front();
  }
  return limit;
}

}  // namespace arcfold
