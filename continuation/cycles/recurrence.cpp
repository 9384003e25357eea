#include "continuation/cycles/recurrence.hpp"

#include <boost/math/tools/toms748_solve.hpp>

namespace arcfold {
namespace {

/// The first returns of the motion to a plane through its start, across its direction there.
struct Returns {
  std::optional<double>
      near;  ///< Within a fiftieth of the orbit's extent, and not much farther a period later.
  std::optional<double> exact;  ///< Within a ten-thousandth.
  bool is_over = false;         ///< The motion has come to rest, or escaped.
};

Returns watch_returns(const Problem& problem, const LogTransform& transform, Flow& flow, const Vector& scales,
                      long steps) {
  const Index n = problem.states();
  const Vector anchor = flow.point();
  flow.start(anchor);
  const Vector normal = flow.rates(anchor).cwiseQuotient(scales.head(n).cwiseAbs2());
  const auto height = [&](const Vector& u) { return normal.dot((u - anchor).head(n)); };
  const auto distance = [&](const Vector& u) { return (u - anchor).cwiseQuotient(scales).norm(); };
  const auto cost =
      static_cast<double>(1000 + 25 * std::ssize(transform.program()->tape.head()) + 20 * n * n);
  Returns returns;
  double extent = 0.0;
  double first_time = 0.0;
  double first_miss = 0.0;
  double before = 0.0;
  constexpr long steps_at_rest = 40;
  Vector earlier = anchor;
  double wander = 0.0;
  for (long step = 0; step < steps && !returns.exact; ++step) {
    problem.monitor().spend(cost);
    if (!problem.monitor().has_budget() || !flow.step() || has_escaped(problem, transform, flow.point())) {
      return {.is_over = true};
    }
    wander = std::max(wander, (flow.point() - earlier).cwiseQuotient(scales).norm());
    if ((step + 1) % steps_at_rest == 0) {
      if (wander < 1e-6) {
        return {.is_over = true};
      }
      earlier = flow.point();
      wander = 0.0;
    }
    const double now = height(flow.point());
    extent = std::max(extent, distance(flow.point()));
    if (before < 0 && now >= 0 && extent > 1e-5) {
      const double time = crossing_time(flow, height);
      const double miss = distance(flow.point_at(time)) / extent;
      if (miss < 0.02 && first_time == 0) {
        first_time = time;
        first_miss = miss;
      }
      // Chaos passes near many cycles, but only an attractor holds the motion.
      if (std::abs(time - 2 * first_time) < 0.02 * first_time && miss < 2 * first_miss) {
        returns.near = first_time;
      }
      if (miss < 1e-4) {
        returns.exact = time;
      }
    }
    before = now;
  }
  returns.is_over = !problem.monitor().proceed("simulation") || extent <= 1e-5 ||
                    flow.rates(flow.point()).cwiseQuotient(scales.head(n)).norm() * flow.time() < 1e-6;
  return returns;
}

}  // namespace

double crossing_time(Flow& flow, const std::function<double(const Vector&)>& height) {
  const auto at = [&](double time) { return height(flow.point_at(time)); };
  const double first = at(flow.previous_time());
  const double last = at(flow.time());
  if (!(first * last < 0)) {
    return std::abs(first) < std::abs(last) ? flow.previous_time() : flow.time();
  }
  std::uintmax_t evaluations = 30;
  const auto [a, b] =
      boost::math::tools::toms748_solve(at, flow.previous_time(), flow.time(), first, last,
                                        boost::math::tools::eps_tolerance<double>(48), evaluations);
  return (a + b) / 2;
}

bool has_escaped(const Problem& problem, const LogTransform& transform, const Vector& coordinates) {
  for (Index i = 0; i < problem.states(); ++i) {
    const double x = transform.state(i, coordinates[i]);
    const double width = problem.upper()[i] - problem.lower()[i];
    const double slack = std::isfinite(width) ? width : 0.0;
    if ((transform.is_logarithmic(i) && coordinates[i] < -700) ||
        !(std::abs(x) < 1e6 * problem.typical()[i] + slack) ||
        x < problem.lower()[i] - slack - problem.typical()[i] ||
        x > problem.upper()[i] + slack + problem.typical()[i]) {
      return true;
    }
  }
  return false;
}

std::optional<Orbit> record_orbit(Flow& flow, const Vector& u, Index states, double period, bool backward) {
  constexpr std::size_t most_intervals = 2000;
  std::vector<double> times{0.0};
  for (flow.start(u); flow.time() < period;) {
    if (!flow.step() || times.size() > 100 * most_intervals) {
      return std::nullopt;
    }
    if (flow.time() < period - (flow.time() - flow.previous_time()) / 4) {
      times.push_back(flow.time());
    }
  }
  times.push_back(period);
  const auto steps = static_cast<double>(times.size() - 1);
  const auto count = static_cast<Index>(std::clamp(1.5 * steps, 32.0, static_cast<double>(most_intervals)));
  const Vector breaks = Vector::NullaryExpr(count + 1, [&](Index j) {
    const double position = steps * static_cast<double>(j) / static_cast<double>(count);
    const std::size_t k = std::min(static_cast<std::size_t>(position), times.size() - 2);
    return std::lerp(times[k], times[k + 1], position - static_cast<double>(k)) / period;
  });
  const Index k = u.size() - states;
  Vector head(k + 1);
  head << u.tail(k), std::log(period);
  const Mesh mesh(breaks, states, k);
  flow.start(u);
  flow.step();
  Orbit orbit{mesh, mesh.sample(head, [&](double phase, Vector& x) {
                while (flow.time() < phase * period && flow.step()) {
                }
                x = flow.point_at(phase * period);
              })};
  if (!backward) {
    return orbit;
  }
  const Mesh turned((1 - breaks.reverse().array()).matrix(), states, k);
  return Orbit{turned, turned.sample(head, [&](double phase, Vector& x) { mesh.at(orbit.u, 1 - phase, x); })};
}

std::vector<TransformedOrbit> cycles_by_simulation(const Problem& problem, const Vector& u) {
  const LogTransform transform(problem.system(), u);
  const Vector scales = transform.scales(problem.scale(u));
  Flow flow(transform, scales, 1e-8);
  flow.start(transform.coordinates(u));
  std::vector<TransformedOrbit> found;
  // Ever longer stretches, each from where the last one ended.
  constexpr std::array windows{200, 400, 800, 1600, 3200, 6400};
  for (const int steps : windows) {
    const Vector anchor = flow.point();
    const Returns returns = watch_returns(problem, transform, flow, scales, steps);
    if (returns.is_over) {
      break;
    }
    if (!returns.exact && steps != windows.back()) {
      continue;
    }
    for (const auto& period : {returns.near, returns.exact}) {
      if (auto orbit = period ? record_orbit(flow, anchor, problem.states(), *period, false) : std::nullopt) {
        found.push_back({transform, std::move(*orbit)});
      }
    }
    break;
  }
  return found;
}

}  // namespace arcfold
