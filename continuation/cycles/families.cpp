#include "continuation/cycles/families.hpp"

#include <fmt/format.h>

#include "continuation/cycles/connection_curve.hpp"
#include "continuation/cycles/search.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/problem/tasks.hpp"
#include "results/lookup.hpp"
#include "results/point_types.hpp"

namespace arcfold {
namespace {

using Starts = Outcome<std::vector<Start>>;

/// The middles of those gaps between special points in which the diagram shows no attractor, and nothing has
/// been searched. A bounded orbit has somewhere to go there too.
std::vector<double> values_without_attractor(const Problem& problem, const Result& diagram,
                                             const std::vector<double>& searched) {
  const Index p = problem.states();
  std::vector<double> marks{problem.lower()[p], problem.upper()[p]};
  for (const SpecialPoint& point : diagram.points) {
    if (!is_users(point.type)) {
      marks.push_back(point.parameters.front().value);
    }
  }
  std::ranges::sort(marks);
  std::vector<double> values;
  for (std::size_t k = 1; k < marks.size() && values.size() < searched.size() / 2; ++k) {
    const double middle = (marks[k - 1] + marks[k]) / 2;
    const auto attracts = [&](const Branch& branch) {
      const auto& at = branch.columns.front().values;
      const auto unstable = computed_column(diagram, branch, "unstable");
      return !positions_where(std::ssize(at) - 1, [&](Index row) {
                return (at[row] < middle) != (at[row + 1] < middle) && unstable[row] + unstable[row + 1] == 0;
              }).empty();
    };
    const auto is_within = [&](double value) { return value > marks[k - 1] && value < marks[k]; };
    if (marks[k] - marks[k - 1] > 1e-3 * (marks.back() - marks.front()) &&
        std::ranges::none_of(searched, is_within) && std::ranges::none_of(diagram.branches, attracts)) {
      values.push_back(middle);
    }
  }
  return values;
}

/// Makes the seeds of families. It must outlast their use.
class FamilySeeds {
 public:
  FamilySeeds(const Problem& problem, DiagramBuilder& diagram) : problem_(problem), diagram_(diagram) {}

  Seed at_hopf(std::size_t point) {
    const auto start = [this, point]() -> Starts {
      const auto* const hopf = diagram_.entries[point].get<Singularity>();
      if (hopf == nullptr) {
        return Failure{Cause::singular, "it has no normal form"};
      }
      const SpecialPoint& report = diagram_.result.points[point];
      const auto kind = from_label<HopfKind>(report.criticality);
      const auto others = find_value(report.coefficients, "unstable");
      const auto unstable =
          others && (kind == HopfKind::subcritical || kind == HopfKind::supercritical)
              ? std::optional(static_cast<Index>(*others) + (kind == HopfKind::subcritical ? 1 : 0))
              : std::nullopt;
      auto starts = start_at_hopf(
          problem_, *hopf, {2e-3, 1e-4, 2e-2},
          [this](const LogTransform& transform) { return family(transform); }, unstable);
      if (starts) {
        starts->front().first_row =
            dynamic_cast<CycleFamily&>(*starts->front().curve)
                .point_orbit(hopf->u(), report.eigenvalues, report.coefficient("period"));
      }
      return starts;
    };
    return {start,
            explanation(problem_, DoubtCode::family_not_started,
                        "no family of cycles could be started from the Hopf point",
                        diagram_.entries[point].place),
            point};
  }

  /// The seeds of all the families that begin at a Hopf point.
  std::vector<Seed> all_at_hopf(std::size_t point) {
    const SpecialPoint& report = diagram_.result.points[point];
    const Vector u = diagram_.entries[point].place;
    const auto families = diagram_.entries[point].get<Singularity>() == nullptr
                              ? births_at_multiple_hopf(problem_, u, spectrum_at(problem_, u))
                              : std::vector<std::vector<Birth>>{};
    if (families.empty()) {
      return {at_hopf(point)};
    }
    diagram_.note(
        "Where several pairs of eigenvalues cross together, one family was traced of each set that a "
        "symmetry maps onto each other.");
    return list_of(families, [&](const std::vector<Birth>& sizes) {
      Seed seed = at_hopf(point);
      seed.start = [this, sizes, u, eigenvalues = report.eigenvalues]() -> Starts {
        Outcome<Sample> sample = Failure{};
        const auto curve = family(sizes.front().guess.transform);
        for (const Birth& birth : sizes) {
          sample = sample ? sample : curve->sample_from(birth);
        }
        const Orbit& smallest = sizes.back().guess.orbit;
        return sample ? Starts({{curve, *sample, End::at(PointType::hopf),
                                 curve->point_orbit(u, eigenvalues, smallest.mesh.period(smallest.u)), true}})
                      : sample.failure();
      };
      return seed;
    });
  }

  Seed through(TransformedOrbit guess, bool is_fold) {
    const Vector parameter = guess.orbit.u.head(1);
    const auto start = [this, is_fold, guess = std::move(guess)]() -> Starts {
      const auto curve = family(guess.transform);
      auto sample = is_fold ? curve->sample_beside_fold(guess.orbit) : curve->sample_through(guess.orbit);
      return sample ? Starts({{curve, std::move(*sample)}}) : sample.failure();
    };
    const auto usual =
        explanation(problem_, DoubtCode::family_not_started,
                    "no family could be started from the cycle that a search suggests", parameter);
    // A guess that is shown to be no new cycle leaves nothing missing.
    return {start, [usual](const Failure& failure) {
              return failure.cause == Cause::other_solution ? std::nullopt : usual(failure);
            }};
  }

  /// The seeds at a special point of cycles: of the families that branch off, and of its own if that is new.
  std::vector<Seed> at_special_cycle(std::size_t point) {
    const DiagramBuilder::Entry& entry = diagram_.entries[point];
    const PointType type = diagram_.result.points[point].type;
    const auto* const special = entry.get<SpecialCycle>();
    if (special == nullptr || (type != PointType::period_doubling && type != PointType::cycle_branch_point)) {
      return {};
    }
    if (!special->has_family) {
      return {through(family(special->transform)->orbit(special->sample), false)};
    }
    if (special->is_near_loop) {
      diagram_.note(
          "Where a family snakes or winds toward a loop it has endless period doublings, and those after its "
          "second turn were not followed.");
      return {};
    }
    if (entry.generation >= problem_.options().budget.switching_depth) {
      diagram_.note(
          fmt::format("Families of cycles were followed through {} generations of period doublings and "
                      "branch points, and no further.",
                      entry.generation));
      return {};
    }
    return {branching_off(point)};
  }

  /// The seed of the families that begin at a period doubling or a branch point of cycles.
  Seed branching_off(std::size_t point) {
    const DiagramBuilder::Entry& entry = diagram_.entries[point];
    const PointType type = diagram_.result.points[point].type;
    return {[this, parent = *entry.get<SpecialCycle>(), type] { return start_beside(parent, type); },
            explanation(problem_, DoubtCode::family_not_started,
                        fmt::format("no family of cycles could be started from the {}", type_noun(type)),
                        entry.place.head(1)),
            point, entry.generation + 1};
  }

  /// Searches for cycles at each of the values, side by side, and for isolas as far as the values next to it.
  std::vector<Seed> by_search(const std::vector<double>& values) {
    std::vector<Seed> seeds;
    std::vector<Seed> at_folds;
    const auto search_at = [&](Index i, Problem& own) -> Commit {
      Interval nearby(own.lower()[own.states()], own.upper()[own.states()]);
      for (const double other : values) {
        nearby = {other < values[i] ? std::max(nearby.lo, other) : nearby.lo,
                  other > values[i] ? std::min(nearby.hi, other) : nearby.hi};
      }
      CycleSearch search = search_for_cycles(own, Vector::Constant(1, values[i]),
                                             equilibria_at(own, diagram_.result, values[i]), nearby);
      return [&, search = std::move(search)] {
        append(seeds, list_of(search.guesses,
                              [this](const TransformedOrbit& guess) { return through(guess, false); }));
        append(at_folds,
               list_of(search.folds, [this](const TransformedOrbit& guess) { return through(guess, true); }));
      };
    };
    run_tasks(problem_, {std::ssize(values), search_at});
    append(seeds, at_folds);
    return seeds;
  }

  /// The families beside the loops that the separatrices at these values lead to, unless a family has ended
  /// in them. Such a family may exist in a narrow range only, and meet no Hopf point.
  std::vector<Seed> beside_loops(const std::vector<double>& values) {
    std::vector<Seed> seeds;
    for (const double value : values) {
      problem_.monitor().begin_budget(0.05);
      for (const Start& loop : connections_between(problem_, equilibria_at(problem_, diagram_.result, value),
                                                   PointType::infinite_period)) {
        const auto is_same = [&](const DiagramBuilder::Entry& entry) {
          return entry.place.size() == loop.sample.place.size() &&
                 (entry.place - loop.sample.place).cwiseQuotient(entry.scale).norm() < entry.tolerance;
        };
        if (loop.sample.is_inside() && std::ranges::none_of(diagram_.entries, is_same)) {
          seeds.push_back(of_same_period(dynamic_cast<CycleCurve&>(*loop.curve).orbit(loop.sample)));
        }
      }
    }
    return seeds;
  }

 private:
  /// The cycle whose period is the time that the computed part of a loop takes.
  Seed of_same_period(const TransformedOrbit& loop) {
    const auto start = [this, loop]() -> Starts {
      const auto curve = family(loop.transform);
      auto sample = curve->sample_from({loop, Vector::Unit(loop.orbit.u.size(), 1)});
      return sample ? Starts({{curve, std::move(*sample)}}) : sample.failure();
    };
    return {start, explanation(problem_, DoubtCode::family_not_started,
                               "no family of cycles could be started from the loop of a separatrix",
                               loop.orbit.u.head(1))};
  }

  std::shared_ptr<CycleFamily> family(const LogTransform& transform) {
    const auto known =
        std::ranges::find_if(families_, [&](const auto& each) { return each->transform() == transform; });
    return known != families_.end()
               ? *known
               : families_.emplace_back(std::make_shared<CycleFamily>(problem_, transform));
  }

  /// It fails only if no side of the special point has a start, since one side may be outside the domain.
  Starts start_beside(const SpecialCycle& parent, PointType type) {
    Starts starts = Failure{};
    for (const double size : {2e-3, 1e-4, 2e-2}) {
      starts =
          starts ? starts : start_beside(parent, type, std::max(size, 5 * problem_.noise().of_double_root()));
    }
    return starts;
  }

  Starts start_beside(const SpecialCycle& parent, PointType type, double size) {
    const bool doubles = type == PointType::period_doubling;
    const TransformedOrbit cycle = family(parent.transform)->orbit(parent.sample);
    const auto doubled = [&] {
      const auto birth = birth_at_doubling(problem_, cycle, size);
      return birth ? Outcome(std::vector{*birth}) : birth.failure();
    };
    const auto births =
        doubles ? doubled() : births_at_branch_point(problem_, cycle, parent.sample.tangent, size);
    if (!births) {
      return births.failure();
    }
    std::vector<Start> starts;
    Failure failure;
    for (const Birth& birth : *births) {
      const auto curve = family(birth.guess.transform);
      const auto sample = curve->sample_from(birth);
      if (!sample) {
        failure = sample.failure();
        continue;
      }
      // The first row has the place and the multipliers of the special point, and the rest of the new family.
      Sample first = parent.sample;
      curve->set_period(first, (doubles ? 2 : 1) * curve->period(first));
      first.modes.unstable = sample->modes.unstable;
      first.u = sample->u;
      first.mesh = sample->mesh;
      starts.push_back({curve, *sample, End::at(type), std::move(first)});
    }
    return starts.empty() ? Starts(failure) : starts;
  }

  const Problem& problem_;
  DiagramBuilder& diagram_;
  std::vector<std::shared_ptr<CycleFamily>> families_;
};

Problem scaled_along(const Problem& unscaled, const Result& diagram, int count) {
  std::vector<Vector> equilibria;
  for (const double value : probe_values(unscaled, diagram, count)) {
    append(equilibria, equilibria_at(unscaled, diagram, value));
  }
  return scaled_for_cycles(unscaled, equilibria);
}

/// The effort goes first to the families from Hopf points on stable branches, and to those that `search`
/// finds; then to the other Hopf points; and last to doublings and mirror images, if the plan `switches` to
/// those.
Plan plan_of_families(FamilySeeds& make, const DiagramBuilder& diagram,
                      const std::function<std::vector<Seed>()>& search, bool switches) {
  const auto known_points = std::ssize(diagram.entries);
  const auto at_hopf_points = [&make, &diagram, known_points](bool on_stable_branches) {
    const auto is_wanted = [&](Index k) {
      const SpecialPoint& point = diagram.result.points[k];
      return point.type == PointType::hopf &&
             (find_value(point.coefficients, "unstable").value_or(0.0) == 0) == on_stable_branches;
    };
    std::vector<Seed> seeds;
    for (const Index k : positions_where(known_points, is_wanted)) {
      append(seeds, make.all_at_hopf(k));
    }
    return seeds;
  };
  Plan plan{.switches_after = 3};
  plan.sources = {[=](const Exploration& /*done*/) { return at_hopf_points(true); },
                  [=](const Exploration& /*done*/) { return search(); },
                  [=](const Exploration& /*done*/) { return at_hopf_points(false); }};
  plan.seeds_at = [&make, &diagram, known_points, switches](std::size_t point) {
    if (diagram.result.points[point].type == PointType::hopf) {
      return std::cmp_less(point, known_points) ? std::vector<Seed>{} : make.all_at_hopf(point);
    }
    return switches ? make.at_special_cycle(point) : std::vector<Seed>{};
  };
  return plan;
}

}  // namespace

std::vector<Vector> equilibria_at(const Problem& problem, const Result& diagram, double value) {
  const Index n = problem.states();
  EquilibriumSolver solver(problem);
  std::vector<Vector> found;
  for (const Branch& branch : diagram.branches) {
    const auto& p = branch.columns.front().values;
    const std::size_t rows = kind_of(branch) == BranchKind::equilibrium ? p.size() : 0;
    for (std::size_t row = 1; row < rows; ++row) {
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

std::vector<double> probe_values(const Problem& problem, const Result& diagram, int count) {
  const Index p = problem.states();
  const double width = problem.upper()[p] - problem.lower()[p];
  // A family that only just reaches into the range shows at its end. But a rate that is nearly 0 there would
  // make the motion too slow to search.
  const auto margin = [=](double end) {
    return std::abs(end) < 0.01 * width ? 0.0113 * width : 1.13e-4 * width;
  };
  const double first = problem.lower()[p] + margin(problem.lower()[p]);
  const double last = problem.upper()[p] - 1.03 * margin(problem.upper()[p]);
  std::vector<double> values = list_of(positions_below(count), [&](Index k) {
    return std::lerp(first, last, static_cast<double>(k) / std::max(count - 1, 1));
  });
  std::vector<double> marks;
  for (const SpecialPoint& point : diagram.points) {
    if (!point.cycle && !is_users(point.type)) {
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

Exploration trace_cycle_families(const Problem& unscaled, DiagramBuilder& diagram, int probes,
                                 const std::vector<double>& further) {
  std::vector<double> values = probe_values(unscaled, diagram.result, probes);
  append(values, further);
  const Problem problem = scaled_along(unscaled, diagram.result, probes > 0 ? 2 : 0);
  FamilySeeds make(problem, diagram);
  Plan plan = plan_of_families(
      make, diagram, [&] { return make.by_search(values); }, probes > 0);
  plan.sources.emplace_back([&](const Exploration& /*done*/) {
    return make.by_search(values_without_attractor(problem, diagram.result, values));
  });
  if (problem.states() == 2 && problem.system().is_smooth() && !problem.is_callback()) {
    plan.sources.emplace_back([&](const Exploration& /*done*/) { return make.beside_loops(values); });
  }
  if (probes > 0 && problem.is_forced()) {
    diagram.note(
        fmt::format("Responses were sought by simulation, and from the equilibria of the mean rates, at {} "
                    "parameter values. Others may exist.",
                    values.size()));
  } else if (probes > 0) {
    diagram.note(
        fmt::format("Families of cycles were started at each Hopf point, and from a search by {} and added "
                    "damping at {} parameter values. Others may exist.",
                    problem.states() == 2 ? "return maps" : "simulation", values.size()));
  }
  return explore(problem, diagram, plan);
}

Exploration trace_cycle_families(const Problem& problem, DiagramBuilder& diagram,
                                 const std::vector<TransformedOrbit>& found) {
  FamilySeeds make(problem, diagram);
  const auto through_found = [&] {
    return list_of(found, [&](const TransformedOrbit& guess) { return make.through(guess, false); });
  };
  return explore(problem, diagram, plan_of_families(make, diagram, through_found, true));
}

std::vector<Seed> seeds_of_families(const Problem& problem, DiagramBuilder& diagram, std::size_t point) {
  const auto make = std::make_shared<FamilySeeds>(problem, diagram);
  std::vector<Seed> seeds = diagram.result.points[point].type == PointType::hopf
                                ? make->all_at_hopf(point)
                                : std::vector{make->branching_off(point)};
  for (Seed& seed : seeds) {
    seed.owner = make;
  }
  return seeds;
}

std::vector<TransformedOrbit> cycles_at(const Exploration& families, double value) {
  std::vector<TransformedOrbit> cycles;
  for (const TracedBranch& branch : families.branches) {
    auto& family = dynamic_cast<CycleFamily&>(*branch.curve);
    for (const PathPoint& crossing : find_crossings(family, branch.trace.path, 0, value)) {
      cycles.push_back(family.orbit(crossing.sample));
      cycles.back().orbit.u[0] = value;
    }
  }
  return cycles;
}

}  // namespace arcfold
