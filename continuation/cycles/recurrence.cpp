#include <fmt/core.h>

#include "continuation/cycles/search.hpp"

namespace arcfold {

bool has_table(const Problem& problem) {
  return problem.is_callback() ? !problem.system().is_smooth() : problem.system().kinks().size() > 8;
}

double cost_of_rates(const Problem& problem) {
  const Index operations = std::ssize(problem.system().plain()->tape.head());
  return static_cast<double>(25 *
                             (has_table(problem) ? std::min(operations, 20 * problem.states()) : operations));
}

Outcome<TransformedOrbit> record_orbit(const Problem& problem, Integrator& integrator, const Vector& u,
                                       double period, bool backward, std::size_t most_intervals) {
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

void doubt_search(const Problem& problem, std::string_view search, const Vector& u, const Failure& failure) {
  const bool is_spent = failure.cause == Cause::out_of_effort;
  problem.doubt(is_spent ? DoubtCode::effort_exhausted : DoubtCode::integration_failed,
                fmt::format("{} {} may have missed some: {}", search, problem.describe(u),
                            is_spent ? "it ran out of its share of the effort"
                                     : "it could not follow an orbit, since " + failure.reason()),
                u);
}

}  // namespace arcfold
