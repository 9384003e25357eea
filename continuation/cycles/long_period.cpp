#include "continuation/cycles/long_period.hpp"

#include <algorithm>

#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/singularity.hpp"

namespace arcfold {
namespace {

/// Within this scaled distance an orbit is taken to pass through an equilibrium.
constexpr double nearness = 5e-3;

/// The mesh points at which the speed has a low minimum, the slowest first.
std::vector<Vector> slow_points(const Problem& problem, const TransformedOrbit& cycle) {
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
  std::vector<Vector> slow;
  for (const Index j : minima) {
    const auto is_near = [&](const Vector& other) { return problem.distance(other, points[j]) < 1e-3; };
    if (slow.size() < most && std::ranges::none_of(slow, is_near)) {
      slow.push_back(points[j]);
    }
  }
  return slow;
}

bool is_saddle(const Problem& problem, const Vector& u) {
  const Spectrum spectrum = spectrum_at(problem, u);
  return !spectrum.empty() && spectrum.front().real() > 0 && spectrum.back().real() < 0;
}

/// Whether u is beside a corner of invariant planes at which the rates have no derivative, as the origin is
/// with a square root or a ratio-dependent response. An orbit passes such a corner as it would a saddle.
bool is_beside_singular_corner(const Problem& problem, Vector u) {
  const Face face = problem.snap_to_invariant_planes(u, nearness);
  return std::ranges::count(face, true) == problem.states() &&
         !Field<double>(problem.system().plain()).jacobian(u).allFinite();
}

}  // namespace

LongPeriodLimit long_period_limit(const Problem& problem, const TransformedOrbit& cycle,
                                  const PeriodTrend& trend) {
  const auto& [mesh, u] = cycle.orbit;
  const Index p = problem.states();
  const auto slow = slow_points(problem, cycle);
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
    const auto is_known = [&](const Vector& saddle) {
      return problem.distance(saddle, found->u) < problem.noise().of_slopes(1e-6);
    };
    if (!found || problem.distance(found->u, point) > nearness || std::ranges::any_of(saddles, is_known) ||
        !is_saddle(problem, found->u)) {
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
