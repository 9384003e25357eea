#include <fmt/core.h>

#include "continuation/cycles/search.hpp"
#include "continuation/trajectories/trajectory.hpp"

namespace arcfold {
namespace {

/// The first returns of the motion to a plane through its present point, across its direction there.
struct Returns {
  std::optional<double>
      near{};  ///< Within a fiftieth of the orbit's extent, and not much farther a period later.
  std::optional<double> exact{};  ///< Within a ten-thousandth, or the noise.
  std::optional<LimitSet> end{};  ///< If the motion ended before it returned exactly.
};

Returns watch_returns(Trajectory& trajectory, long steps) {
  Integrator& integrator = trajectory.integrator();
  const Vector scales = integrator.scales();
  const Index n = scales.size();
  const Vector anchor = integrator.coordinates();
  const double start_time = integrator.time();
  const Vector normal = integrator.rates(anchor).cwiseQuotient(scales.cwiseAbs2());
  const auto height = [&](const Vector& u) { return normal.dot((u - anchor).head(n)); };
  const auto distance = [&](const Vector& u) { return (u - anchor).head(n).cwiseQuotient(scales).norm(); };
  const Noise& noise = integrator.transform().program()->noise;
  Returns returns;
  double extent = 0.0;
  double first_time = 0.0;
  double first_miss = 0.0;
  double before = 0.0;
  for (long step = 0; step < steps && !returns.exact; ++step) {
    if (const auto end = trajectory.advance()) {
      return {.end = end};
    }
    const double now = height(integrator.coordinates());
    extent = std::max(extent, distance(integrator.coordinates()));
    if (before < 0 && now >= 0 && extent > noise.of_double_root(1e-5)) {
      const Outcome<double> crossing = integrator.locate(height);
      if (!crossing) {
        return {.end = failed_orbit(crossing.failure())};
      }
      const double time = *crossing - start_time;
      const double miss = distance(integrator.coordinates_at(*crossing)) / extent;
      if (miss < 0.02 && first_time == 0) {
        first_time = time;
        first_miss = miss;
      }
      // Chaos passes near many cycles, but only an attractor holds the motion.
      if (std::abs(time - 2 * first_time) < 0.02 * first_time && miss < 2 * first_miss) {
        returns.near = first_time;
      }
      if (miss < std::clamp(3 * noise.rates / extent, 1e-4, 0.01)) {
        returns.exact = time;
      }
    }
    before = now;
  }
  return returns;
}

}  // namespace

bool has_table(const Problem& problem) {
  return problem.is_callback() ? !problem.system().is_smooth() : problem.system().kinks().size() > 8;
}

double cost_of_rates(const Problem& problem) {
  const Index operations = std::ssize(problem.system().plain()->tape.head());
  return static_cast<double>(25 *
                             (has_table(problem) ? std::min(operations, 20 * problem.states()) : operations));
}

Outcome<TransformedOrbit> record_orbit(const Problem& problem, Integrator& integrator, const Vector& u,
                                       double period, bool backward) {
  constexpr std::size_t most_intervals = 2000;
  const Index states = problem.states();
  const auto step = [&]() -> Outcome<> {
    return problem.monitor().proceed("simulation") ? integrator.step() : Failure{Cause::stopped};
  };
  std::vector<double> times{0.0};
  for (integrator.start(u); integrator.time() < period;) {
    if (const Outcome<> taken = step(); !taken) {
      return taken.failure();
    }
    if (times.size() > 100 * most_intervals) {
      return Failure{Cause::out_of_effort, "one period takes too many steps"};
    }
    if (integrator.time() < period - (integrator.time() - integrator.previous_time()) / 4) {
      times.push_back(integrator.time());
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
  integrator.start(u);
  Outcome<> taken = success;
  Orbit orbit{mesh, mesh.sample(head, [&](double phase, Vector& x) {
                while (taken && integrator.time() < phase * period) {
                  taken = step();
                }
                x = integrator.coordinates_at(phase * period);
              })};
  if (!taken) {
    return taken.failure();
  }
  if (backward) {
    const Mesh turned((1 - breaks.reverse().array()).matrix(), states, k);
    orbit = {turned, turned.sample(head, [&](double phase, Vector& x) { mesh.at(orbit.u, 1 - phase, x); })};
  }
  return TransformedOrbit{integrator.transform(), std::move(orbit)};
}

std::vector<TransformedOrbit> cycles_by_simulation(const Problem& problem, const Vector& u) {
  const Index n = problem.states();
  TrajectoryOptions options = search_options(problem, u, has_table(problem) ? 1e-7 : 1e-8,
                                             static_cast<double>(1000 + 20 * n * n) + cost_of_rates(problem));
  options.integrator.seeks_pulses = !has_table(problem);
  Trajectory trajectory(problem.system(), problem.monitor(), options);
  std::vector<TransformedOrbit> found;
  // Ever longer stretches, each from where the last one ended.
  constexpr std::array windows{200, 400, 800, 1600, 3200, 6400};
  trajectory.start(u);
  for (const int steps : windows) {
    const Vector anchor = trajectory.state();
    const Returns returns = watch_returns(trajectory, has_table(problem) ? 4L * steps : steps);
    if (returns.end) {
      // Rest, escape and a singularity are answers: there is no cycle on this orbit.
      if (returns.end->kind == LimitSet::Kind::failed) {
        doubt_search(problem, "the search for cycles by simulation from", u, returns.end->failure);
      }
      break;
    }
    if (!returns.exact && steps != windows.back()) {
      continue;
    }
    for (const auto& period : {returns.near, returns.exact}) {
      if (!period) {
        continue;
      }
      if (auto orbit = record_orbit(problem, trajectory.integrator(), anchor, *period, false)) {
        found.push_back(std::move(*orbit));
      } else {
        problem.doubt(
            DoubtCode::cycle_unconfirmed,
            fmt::format(
                "the motion from {} suggests a cycle of period {:.6g}, which could not be recorded: {}",
                problem.describe(u), *period, orbit.failure().reason()),
            u);
      }
    }
    break;
  }
  return found;
}

void doubt_search(const Problem& problem, std::string_view search, const Vector& u, const Failure& failure) {
  const bool is_spent = failure.cause == Cause::out_of_effort;
  problem.doubt(is_spent ? DoubtCode::effort_exhausted : DoubtCode::integration_failed,
                fmt::format("{} {} may have missed some: {}", search, problem.describe(u),
                            is_spent ? "it ran out of its share of the effort"
                                     : "it could not follow an orbit, since " + failure.reason()),
                u);
}

}  // namespace arcfold
