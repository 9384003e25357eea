#include "continuation/cycles/search.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/points/describe.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

void scan_plane(const Problem& problem, const std::vector<Vector>& equilibria, int samples,
                CycleSearch& search) {
  for (const Vector& u : equilibria) {
    // By index theory a cycle surrounds an equilibrium that is no saddle, and it cannot touch an invariant
    // line.
    const Spectrum spectrum = spectrum_at(problem, u);
    const LogTransform transform(problem.system(), u);
    if (spectrum.size() != 2 || (spectrum[0] * spectrum[1]).real() < 0 || transform.is_pinned(0) ||
        transform.is_pinned(1)) {
      continue;
    }
    ReturnMapScan scan = scan_return_map(problem, u, samples);
    std::ranges::move(scan.cycles, std::back_inserter(search.guesses));
    if (scan.is_centre) {
      search.notes.push_back(fmt::format(
          "The orbits around {} close up to within rounding, as around a centre. They are not limit cycles.",
          problem.describe(u)));
    }
  }
  search.notes.emplace_back(
      "Cycles were sought by scanning the return map, forward and backward in time, around each equilibrium "
      "that a cycle can surround. That is a search, not a proof.");
}

/// A guess that turns out to be an equilibrium, or a shorter cycle, leaves no doubt.
void doubt_unconfirmed(const Problem& problem, const Orbit& guess, const Failure& failure) {
  if (failure.cause != Cause::other_solution) {
    problem.doubt(
        DoubtCode::cycle_unconfirmed,
        fmt::format("a search suggests a cycle of period {:.6g}, which collocation could not confirm: {}",
                    guess.mesh.period(guess.u), failure.reason()),
        guess.u.head(problem.parameters()));
  }
}

/// Whether a small disturbance grows a thousandfold within one period of the guess. The motion then came back
/// to its start by chance, as chaos does, and not because an attractor holds it.
bool repels(const Problem& problem, const TransformedOrbit& guess) {
  const double disturbance = problem.noise().of_rates(1e-6);
  const auto& [mesh, u] = guess.orbit;
  Vector start;
  mesh.point(u, 0, 0, start);
  const Vector scales = problem.scale(guess.transform.state(start));
  Integrator integrator(problem.system(), scales, {.until = mesh.period(u)});
  std::array<Vector, 2> ends;
  for (Vector& end : ends) {
    integrator.start(guess.transform.state(start));
    while (integrator.time() < mesh.period(u)) {
      if (!problem.monitor().proceed("simulation") || !integrator.step()) {
        return false;
      }
    }
    end = integrator.coordinates().head(problem.states()).cwiseQuotient(integrator.scales());
    for (Index i = 0; i < problem.states(); ++i) {
      start[i] += guess.transform.is_pinned(i) ? 0.0 : disturbance * scatter(i) * integrator.scales()[i];
    }
  }
  return (ends[1] - ends[0]).norm() > 1e3 * disturbance;
}

/// The sum of the ranges of the states, in units of their usual sizes.
double extent(const Problem& problem, const Cycle& cycle) {
  double sum = 0.0;
  for (Index i = 0; i < problem.states(); ++i) {
    sum += (cycle.max[i].value - cycle.min[i].value) / problem.typical()[i];
  }
  return sum;
}

/// Chaos passes near countless unstable cycles, and it would be arbitrary to report the ones that it met.
/// A state that is pinned at zero may still be able to invade.
bool is_attractor(const Problem& problem, TransformedOrbit& guess) {
  Collocation collocation(problem, guess.transform);
  const TransformedOrbit first = guess;
  if (const auto corrected =
          correct_cycle(collocation, guess.orbit, {.tolerance = 1e-6, .most_for_decay = 50});
      !corrected) {
    if (corrected.failure().cause != Cause::other_solution && !repels(problem, first)) {
      doubt_unconfirmed(problem, first.orbit, corrected.failure());
    }
    return false;
  }
  Index unstable =
      count_modes(collocation.log_multipliers(guess.orbit.u), tolerance::neutral_multiplier).unstable;
  for (Index i = 0; i < problem.states(); ++i) {
    unstable -= guess.transform.is_pinned(i) ? 1 : 0;
  }
  return unstable <= 0;
}

void simulate_around(const Problem& problem, const Vector& parameters, const std::vector<Vector>& equilibria,
                     CycleSearch& search) {
  constexpr std::size_t most_starts = 12;
  const double share = problem.parameters() == 0 ? 0.5 : 0.08;  // A diagram searches at many values.
  const Index n = problem.states();
  std::vector<Vector> starts = problem.starts();
  for (Vector& start : starts) {
    start.tail(parameters.size()) = parameters;
  }
  for (const Vector& u : equilibria) {
    const Spectrum spectrum = spectrum_at(problem, u);
    if (spectrum.empty() || !(spectrum.front().real() > 0)) {
      continue;
    }
    // Off the equilibrium within its face, where it spirals there, and off the face into the box.
    const Vector nudge = 0.02 * problem.scale(u).head(n).cwiseProduct(scattered(n));
    const LogTransform transform(problem.system(), u);
    const bool spirals =
        std::ranges::any_of(spectrum, [](const Complex& z) { return z.real() > 0 && z.imag() != 0; });
    Vector within = u;
    Vector off = u;
    for (Index i = 0; i < n; ++i) {
      const double shift = transform.is_logarithmic(i) ? 0.05 * u[i] * scatter(i) : nudge[i];
      within[i] += transform.is_pinned(i) ? 0.0 : shift;
      off[i] = transform.is_pinned(i) ? std::abs(nudge[i]) : 2 * u[i] - within[i];
    }
    starts.push_back(off);
    if (spirals) {
      starts.insert(starts.begin() + std::ssize(problem.starts()), within);
    }
  }
  starts.resize(std::min(starts.size(), problem.starts().size() + most_starts));
  for (const Vector& start : starts) {
    problem.monitor().begin_budget(share / static_cast<double>(starts.size()));
    append(search.guesses, attracting_cycles_from(problem, start));
  }
  search.notes.emplace_back(
      "Cycles were sought by simulation, from the start state and from beside each unstable equilibrium. "
      "That finds attractors, and can miss others.");
}

}  // namespace

std::vector<TransformedOrbit> attracting_cycles_from(const Problem& problem, const Vector& u) {
  std::vector<TransformedOrbit> cycles;
  for (TransformedOrbit& guess : cycles_by_simulation(problem, u)) {
    if (is_attractor(problem, guess)) {
      cycles.push_back(std::move(guess));
    }
  }
  return cycles;
}

CycleSearch search_for_cycles(const Problem& problem, const Vector& parameters,
                              const std::vector<Vector>& equilibria, int samples) {
  CycleSearch search;
  if (problem.states() - problem.conservation().size() < 2) {
    search.notes.emplace_back("Motion in one dimension has no cycles.");
  } else if (problem.states() == 2) {
    scan_plane(problem, equilibria, samples, search);
  } else {
    simulate_around(problem, parameters, equilibria, search);
    search.sought = CyclesSought::stable;
  }
  return search;
}

Outcome<Cycle> confirm_cycle(const Problem& problem, TransformedOrbit guess) {
  constexpr MeshGoal fine{.tolerance = 1e-10, .growth = 0.4, .most_for_growth = 4000, .most_for_decay = 2000};
  const MeshGoal goal = problem.states() > most_states::searched_finely ? MeshGoal{} : fine;
  Collocation collocation(problem, guess.transform);
  const double period = guess.orbit.mesh.period(guess.orbit.u);
  // On a coarse mesh a cycle with a multiplier very near 1 may not exist, so the mesh is refined first.
  refine_mesh(collocation, guess.orbit, goal);
  if (const auto corrected = correct_cycle(collocation, guess.orbit, goal); !corrected) {
    return corrected.failure();
  }
  if (!(std::abs(guess.orbit.mesh.period(guess.orbit.u) / period - 1) < 1e-3)) {
    return Failure{Cause::diverged, "it leads to an orbit of another period"};
  }
  auto cycle = report_cycle(collocation, guess.orbit);
  const auto is_one = [](const Complex& z) { return std::abs(z - 1.0) < tolerance::neutral_multiplier; };
  if (cycle && std::ranges::any_of(cycle->multipliers, is_one)) {
    return Failure{Cause::singular, "a second multiplier cannot be told from 1, as in a continuum of cycles"};
  }
  return cycle;
}

std::vector<Cycle> distinct_cycles(const Problem& problem, std::vector<Cycle> cycles) {
  std::vector<Cycle> distinct;
  for (Cycle& cycle : cycles) {
    bool is_inside = true;
    for (Index i = 0; i < problem.states(); ++i) {
      is_inside =
          is_inside && cycle.min[i].value >= problem.lower()[i] && cycle.max[i].value <= problem.upper()[i];
    }
    const auto is_same = [&](const Cycle& known) {
      double gap = std::abs(known.period / cycle.period - 1);
      for (Index i = 0; i < problem.states(); ++i) {
        gap += (std::abs(known.max[i].value - cycle.max[i].value) +
                std::abs(known.min[i].value - cycle.min[i].value)) /
               problem.typical()[i];
      }
      return gap < problem.noise().of_double_root((has_table(problem) ? 100 : 1) * tolerance::same_cycle);
    };
    if (is_inside && std::ranges::none_of(distinct, is_same)) {
      distinct.push_back(std::move(cycle));
    }
  }
  std::ranges::stable_sort(distinct, {}, [&](const Cycle& cycle) { return extent(problem, cycle); });
  return distinct;
}

std::vector<Cycle> confirm_cycles(const Problem& problem, const std::vector<TransformedOrbit>& guesses) {
  std::vector<Cycle> cycles;
  for (const TransformedOrbit& guess : guesses) {
    if (auto cycle = confirm_cycle(problem, guess)) {
      cycles.push_back(std::move(*cycle));
    } else {
      doubt_unconfirmed(problem, guess.orbit, cycle.failure());
    }
  }
  cycles = distinct_cycles(problem, std::move(cycles));
  for (const Cycle& cycle : cycles) {
    if (!(cycle.error <=
          problem.noise().of_slopes((has_table(problem) ? 100 : 1) * tolerance::cycle_error)) ||
        cycle.stability == Stability::unknown) {
      problem.doubt(DoubtCode::cycle_inaccurate,
                    fmt::format("no mesh resolves the cycle of period {:.6g}: its estimated error is {:.1e}",
                                cycle.period, cycle.error));
    }
  }
  return cycles;
}

}  // namespace arcfold
