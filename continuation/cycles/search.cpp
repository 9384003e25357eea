#include "continuation/cycles/search.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/cycles/recurrence.hpp"
#include "continuation/cycles/return_map.hpp"
#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/problem/tasks.hpp"
#include "results/lookup.hpp"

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

/// Chaos passes near countless unstable cycles, and it would be arbitrary to report the ones that it met.
/// A state that is pinned at zero may still be able to invade.
bool is_attractor(const Problem& problem, TransformedOrbit& guess) {
  Collocation collocation(problem, guess.transform);
  if (!correct_cycle(collocation, guess.orbit, {.tolerance = 1e-6, .most_for_decay = 50})) {
    return false;
  }
  auto unstable = std::ranges::count_if(collocation.log_multipliers(guess.orbit.u),
                                        [](const Complex& z) { return z.real() > 0; });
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
    for (TransformedOrbit& guess : cycles_by_simulation(problem, start)) {
      if (is_attractor(problem, guess)) {
        search.guesses.push_back(std::move(guess));
      }
    }
  }
  search.notes.emplace_back(
      "Cycles were sought by simulation, from the start state and from beside each unstable equilibrium. "
      "That finds attractors, and can miss others.");
}

/// The equilibria of the traced branches at one value of the parameter.
std::vector<Vector> equilibria_at(const Problem& problem, const Result& diagram, double value) {
  const Index n = problem.states();
  EquilibriumSolver solver(problem);
  std::vector<Vector> found;
  for (const Branch& branch : diagram.branches) {
    const auto& p = branch.columns.front().values;
    for (std::size_t row = 1; branch.kind == "equilibrium" && row < p.size(); ++row) {
      if ((p[row - 1] < value) == (p[row] < value)) {
        continue;
      }
      Vector u = Vector::NullaryExpr(n + 1, [&](Index i) {
        const auto& column = branch.columns[(i + 1) % (n + 1)].values;
        return std::lerp(column[row - 1], column[row], (value - p[row - 1]) / (p[row] - p[row - 1]));
      });
      const Face face = problem.snap_to_invariant_planes(u, 0.0);
      if (const auto find = solver.solve(face, u)) {
        found.push_back(find->u);
      }
    }
  }
  return found;
}

/// Values spread over the range, and one in each wide enough gap between special points that has none.
std::vector<double> probe_values(const Problem& problem, const Result& diagram, int count) {
  const Index p = problem.states();
  const double width = problem.upper()[p] - problem.lower()[p];
  std::vector<double> values;
  values.reserve(count);
  for (int k = 0; k < count; ++k) {
    values.push_back(problem.lower()[p] + width * (0.0113 + 0.9771 * k / std::max(count - 1, 1)));
  }
  std::vector<double> marks;
  for (const SpecialPoint& point : diagram.points) {
    if (!point.cycle) {
      marks.push_back(point.parameters.front().value);
    }
  }
  std::ranges::sort(marks);
  for (std::size_t k = 1; k < marks.size() && std::ssize(values) < 2L * count; ++k) {
    if (marks[k] - marks[k - 1] > 1e-6 * width &&
        std::ranges::none_of(values, [&](double v) { return v > marks[k - 1] && v < marks[k]; })) {
      values.push_back((marks[k - 1] + marks[k]) / 2);
    }
  }
  return values;
}

}  // namespace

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

std::vector<Cycle> confirm_cycles(const Problem& problem, std::vector<TransformedOrbit> guesses,
                                  std::vector<std::string>& warnings) {
  constexpr MeshGoal fine{.tolerance = 1e-10, .growth = 0.4, .most_for_growth = 4000, .most_for_decay = 2000};
  const Index n = problem.states();
  const MeshGoal goal = n > 20 ? MeshGoal{} : fine;
  std::vector<std::pair<double, Cycle>> cycles;
  for (TransformedOrbit& guess : guesses) {
    Collocation collocation(problem, guess.transform);
    const double period = guess.orbit.mesh.period(guess.orbit.u);
    // On a coarse mesh a cycle with a multiplier very near 1 may not exist, so the mesh is refined first.
    collocation.set_mesh(guess.orbit.mesh.breaks());
    collocation.rescale(guess.orbit.u);
    refine_mesh(collocation, guess.orbit, goal);
    if (!correct_cycle(collocation, guess.orbit, goal) ||
        !(std::abs(guess.orbit.mesh.period(guess.orbit.u) / period - 1) < 1e-3)) {
      if (n == 2) {
        warnings.push_back(fmt::format(
            "the return map suggests a cycle of period {:.6g}, which collocation could not confirm", period));
      }
      continue;
    }
    Cycle cycle = collocation.report(guess.orbit.u);
    double size = 0.0;
    bool is_inside = true;
    for (Index i = 0; i < n; ++i) {
      size += (cycle.max[i].value - cycle.min[i].value) / problem.typical()[i];
      is_inside =
          is_inside && cycle.min[i].value >= problem.lower()[i] && cycle.max[i].value <= problem.upper()[i];
    }
    const auto is_same = [&](const std::pair<double, Cycle>& known) {
      double gap = std::abs(known.second.period / cycle.period - 1);
      for (Index i = 0; i < n; ++i) {
        gap += (std::abs(known.second.max[i].value - cycle.max[i].value) +
                std::abs(known.second.min[i].value - cycle.min[i].value)) /
               problem.typical()[i];
      }
      return gap < 1e-6;
    };
    const auto is_neutral = [](const Complex& z) { return std::abs(z - 1.0) < 1e-11; };
    if (is_inside && std::ranges::none_of(cycles, is_same) &&
        std::ranges::none_of(cycle.multipliers, is_neutral)) {
      cycles.emplace_back(size, std::move(cycle));
    }
  }
  std::ranges::stable_sort(cycles, {}, &std::pair<double, Cycle>::first);
  std::vector<Cycle> ordered;
  ordered.reserve(cycles.size());
  for (auto& [size, cycle] : cycles) {
    ordered.push_back(std::move(cycle));
  }
  return ordered;
}

bool has_whole_families(const Result& diagram) {
  const auto is_cut_short = [](const Branch& branch) {
    return holds_cycles(branch) && std::ranges::any_of(branch.ends, stops_short);
  };
  return std::ranges::any_of(diagram.branches, holds_cycles) &&
         std::ranges::none_of(diagram.branches, is_cut_short);
}

void trace_cycle_families(const Problem& problem, DiagramBuilder& builder, CycleFamilies& families,
                          int probes) {
  families.trace_from_hopf_points();
  families.switch_families();
  const auto values = probe_values(problem, builder.result, probes);
  std::vector<std::vector<TransformedOrbit>> guesses;
  run_tasks(problem, {std::ssize(values), [&](Index i, Problem& own) -> Commit {
                        CycleSearch search =
                            search_for_cycles(own, Vector::Constant(1, values[i]),
                                              equilibria_at(own, builder.result, values[i]), 20);
                        return [&, found = std::move(search.guesses)] { guesses.push_back(found); };
                      }});
  for (auto& at_one_value : guesses) {
    for (TransformedOrbit& guess : at_one_value) {
      families.trace_through(std::move(guess));
    }
    families.switch_families();
  }
  builder.note(
      fmt::format("Families of cycles were started at each Hopf point, and from a search by {} at {} "
                  "parameter values. Others may exist.",
                  problem.states() == 2 ? "return maps" : "simulation", values.size()));
}

}  // namespace arcfold
