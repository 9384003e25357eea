#include "continuation/equilibria/equilibrium_branches.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "continuation/equilibria/equilibrium_points.hpp"
#include "continuation/equilibria/isolation.hpp"
#include "continuation/equilibrium_search/scales.hpp"
#include "continuation/problem/tasks.hpp"

namespace arcfold {
namespace {

constexpr std::size_t most_branches = 2000;

/// A path cuts the corner at a kink, so it would not be seen to pass through a seed there.
bool is_at_known_kink(const Problem& problem, const DiagramBuilder& builder, const Vector& u) {
  for (std::size_t i = 0; i < builder.entries.size(); ++i) {
    if (builder.result.points[i].type == PointType::kink &&
        problem.distance(builder.entries[i].place, u) < 3e-5) {
      return true;
    }
  }
  return false;
}

/// A seed that is singular on its own face may be a blurred copy of an equilibrium on a smaller one.
bool sow_on_smaller_face(const Problem& problem, EquilibriumBranches& branches, FoundEquilibrium find) {
  const Face face = problem.snap_to_invariant_planes(find.u, 1e-9);
  return face != find.face && branches.sow({face, find.u});
}

}  // namespace

/// A branch as a task has traced it, with the curve that gives its tests their meaning.
struct EquilibriumBranches::Traced {
  Traced(const Problem& problem, const Face& face, Sample start, double first_step)
      : curve(problem, face, first_step) {
    const bool is_backward = start.tangent[problem.states()] < 0;
    start = sample_near(curve, start.u, is_backward ? -start.tangent : start.tangent).value_or(start);
    trace = arcfold::trace(curve, start, problem.monitor(), problem.options().budget.points);
    events = find_events(curve, trace.path);
  }

  EquilibriumCurve curve;
  Trace trace;
  std::vector<Event> events;
};

/// Pins the free states in whose invariant plane the branch lies. Returns whether there were any.
bool EquilibriumBranches::pin_idle_states(const Sample& start, Departure& seed) {
  const double length = start.tangent.cwiseQuotient(problem_.scale(start.u)).norm();
  Vector u = start.u;
  const Face zero = problem_.snap_to_invariant_planes(u, 1e-9);
  if (zero == seed.face) {
    return false;
  }
  const Vector error = errors_.at(seed.face, start.u);
  bool pinned = false;
  for (Index i = 0; i < problem_.states(); ++i) {
    if (zero[i] && !seed.face[i] && !is_significant(start.u[i], error[i]) &&
        std::abs(start.tangent[i]) < 1e-7 * length * problem_.scale(i, 0.0)) {
      seed.face[i] = pinned = true;
      seed.u[i] = 0.0;
    }
  }
  return pinned;
}

bool EquilibriumBranches::sow(Departure seed) {
  std::optional<Sample> start;
  OnFace* on = nullptr;
  do {
    on = &faces_.try_emplace(seed.face, problem_, seed.face).first->second;
    start = sample_near(on->curve, seed.u, std::exchange(seed.direction, {}), 0.02);
    if (!start && !is_defined_at(problem_, seed.u)) {
      // Rounding may have put the seed just across an invariant plane, where a root has no value.
      if (Vector u = seed.u; problem_.snap_to_invariant_planes(u, 1e-9) != seed.face) {
        return false;
      }
      if (!std::exchange(on->met_undefined, true)) {
        builder_.warn(fmt::format("the equations are undefined at {}, so it is not counted as an equilibrium",
                                  problem_.describe(seed.u)));
      }
      return true;
    }
    if ((!start || on->curve.count_neutral(*start) > 0) &&
        lies_on_continuum(problem_, start ? start->u : seed.u)) {
      if (!std::exchange(met_continuum_, true)) {
        builder_.warn(fmt::format(
            "the equilibria are not isolated: a continuum of them passes through {}, and it is not traced",
            problem_.describe(seed.u)));
      }
      return true;
    }
    if (!start) {
      return false;
    }
    seed.u = start->u;
  } while (pin_idle_states(*start, seed));
  if (start->margins.minCoeff() >= -margin_tolerance && !on->curve.is_asymptotic(start->u)) {
    starts_.push_back({on, std::move(*start)});
  }
  return true;
}

/// Branches can run closer together than the tracer's scales show. So a path that passes near the point is
/// followed to the plane through the point normal to its tangent, and there compared within the errors.
EquilibriumBranches::Match EquilibriumBranches::match(EquilibriumCurve& curve, const Path& path,
                                                      const Sample& point) {
  Index before = 0;
  const bool is_passed = passes_through(curve, path, point.row, [&](const PathPoint& found) {
    before = static_cast<Index>(found.position);
    Sample near = found.sample;
    Corrector corrector(curve);
    corrector.weigh(point.u);
    near.u += near.tangent * (corrector.inner(point.u - near.u, point.tangent) /
                              corrector.inner(near.tangent, point.tangent));
    if (!corrector.correct(near, point.tangent, curve.control().match) ||
        corrector.distance(near.u, point.u) < 100 * epsilon) {
      return true;
    }
    const Index n = problem_.states();
    const Vector error = errors_.at(curve.face(), near.u) + errors_.at(curve.face(), point.u) +
                         (point.tangent * ((near.u[n] - point.u[n]) / point.tangent[n])).cwiseAbs() / 100;
    return !((near.u - point.u).array().abs() > 1e3 * error.array()).head(n).any();
  });
  if (!is_passed) {
    return Match::none;
  }
  const auto differs_in_stability = [&](Index i) {
    return std::abs(path.view(i, &Sample::row).tail(1)[0] - point.row.tail(1)[0]) > 0;
  };
  const bool is_skipped = path.size() > 1 && differs_in_stability(before) &&
                          differs_in_stability(before + 1) && curve.count_neutral(point) == 0;
  return is_skipped ? Match::stepped_over : Match::traced;
}

EquilibriumBranches::Match EquilibriumBranches::best_match(const Start& start) {
  Match best = is_at_known_kink(problem_, builder_, start.sample.u) ? Match::traced : Match::none;
  for (const Path& path : start.on->paths) {
    best = best == Match::traced ? best : std::max(best, match(start.on->curve, path, start.sample));
  }
  return best;
}

void EquilibriumBranches::trace_new() {
  // With fewer states a branch takes less time than starting a thread.
  constexpr Index fewest_states_threaded = 8;
  const std::vector<Start> starts = std::exchange(starts_, {});
  const auto follow = [&](Index i, Problem& own) -> Commit {
    const Start& start = starts[i];
    return [&, traced = std::make_shared<Traced>(own, start.on->curve.face(), start.sample,
                                                 StepControl().initial)] { enter(*start.on, *traced); };
  };
  std::set<Index> stepped_over;
  const auto is_wanted = [&](Index i) {
    const Match found = traced_ < most_branches ? best_match(starts[i]) : Match::traced;
    if (found == Match::stepped_over) {
      stepped_over.insert(i);
    }
    return found == Match::none;
  };
  run_tasks(problem_, {std::ssize(starts), follow, is_wanted, problem_.states() >= fewest_states_threaded});
  // From between the special points that a step passed over, steps that start tiny cannot miss them.
  for (const Index i : stepped_over) {
    if (!problem_.monitor().stopped() && best_match(starts[i]) == Match::stepped_over) {
      Traced again(problem_, starts[i].on->curve.face(), starts[i].sample, 1e-9);
      enter(*starts[i].on, again);
    }
  }
  if (traced_ >= most_branches) {
    builder_.warn(fmt::format("only the first {} branches of equilibria were traced", most_branches));
    are_whole_ = false;
  }
}

/// A branch can give up where it is hard to follow, and be passed from the other side by a later seed. The
/// later path then holds all of the earlier, and takes its place.
void EquilibriumBranches::enter(OnFace& on, Traced& found) {
  const Trace& traced = found.trace;
  ++traced_;
  are_whole_ = are_whole_ && std::ranges::none_of(traced.ends, stops_short);
  // A complete proof shows that the equations are singular nowhere.
  if (traced.stalled_near_bound && builder_.result.complete) {
    are_whole_ = false;
    builder_.warn(
        "a branch could not be followed close to a bound, and may go on there; a narrower range and box may "
        "show it");
  }
  auto& branches = builder_.result.branches;
  std::size_t place = branches.size();
  // At a special point only the row holds the refined place. It has the parameter first.
  Vector u(problem_.inputs());
  const auto add_outputs = [&](const Sample& sample, Branch&) {
    u << sample.row.segment(1, problem_.states()), sample.row[0];
    outputs_.add_row(u);
  };
  Branch branch =
      tabulate(found.curve, traced, mark_equilibria(found.curve, traced, std::move(found.events), builder_),
               add_outputs);
  outputs_.move_to(branch.columns);
  builder_.add(std::move(branch));
  if (place < branches.size()) {
    const auto is_covered = [&](const auto& listed) {
      const Path& old = on.paths[listed.first];
      return covers(on.curve, traced.path, old) &&
             match(on.curve, traced.path, old[old.size() / 2]) != Match::none;
    };
    if (const auto covered = std::ranges::find_if(on.listed, is_covered); covered != on.listed.end()) {
      place = covered->second;
      branches[place] = std::move(branches.back());
      branches.pop_back();
      on.listed.erase(covered);
    }
    on.listed.emplace(on.paths.size(), place);
  }
  on.paths.push_back(std::move(found.trace.path));
}

void EquilibriumBranches::switch_branches() {
  while (switched_ < builder_.entries.size() && !problem_.monitor().stopped()) {
    for (; switched_ < builder_.entries.size() && !problem_.monitor().stopped(); ++switched_) {
      if (builder_.result.points[switched_].type == PointType::branch_point) {
        for (Departure& departure : departures_from(problem_, builder_.entries[switched_].place)) {
          sow(std::move(departure));
        }
      }
    }
    trace_new();
  }
}

DiagramBuilder trace_equilibrium_branches(Problem& problem) {
  DiagramBuilder builder(problem.new_result("diagram"));
  EquilibriumSearch search = search_for_equilibria(problem);
  resolve_small_branches(problem, search.equilibria);
  report_search(problem, search, builder.result);
  // Smaller faces first: their branch points are the better conditioned, and their branches read first.
  std::ranges::stable_sort(search.equilibria, std::greater(),
                           [](const FoundEquilibrium& find) { return std::ranges::count(find.face, true); });
  EquilibriumBranches branches(problem, builder);
  std::vector<FoundEquilibrium> singular;
  for (const FoundEquilibrium& find : search.equilibria) {
    if (!problem.monitor().stopped() && !branches.sow({find.face, find.u}) &&
        (find.is_proved() || !sow_on_smaller_face(problem, branches, find))) {
      singular.push_back(find);
    }
  }
  branches.trace_new();
  branches.switch_branches();

  // Newton's method may have found a branch point itself, from which the branches have been traced.
  std::erase_if(singular, [&](const FoundEquilibrium& find) {
    return !find.is_proved() && std::ranges::any_of(builder.entries, [&](const DiagramBuilder::Entry& entry) {
      return problem.distance(entry.place, find.u) < 1e-3;
    });
  });
  if (!singular.empty()) {
    builder.warn(
        fmt::format("no branch could be started from the equilibrium at {}{}: it is not isolated, or the "
                    "equations are singular there",
                    problem.describe(singular.front().u),
                    singular.size() > 1 ? fmt::format(" and {} others", singular.size() - 1) : ""));
  }
  if (builder.result.complete && (!singular.empty() || !branches.are_whole() || branches.met_continuum())) {
    builder.result.complete = false;
    builder.result.search.emplace_back("A branch could not be followed to its end.");
  }
  if (builder.result.branches.empty() && builder.result.points.empty() && !builder.result.complete &&
      !branches.met_continuum()) {
    note_failure(problem, builder.result, DoubtCode::no_equilibrium,
                 "no branch of equilibria was found; a start state (--from) or a box (--box) may help");
  }
  return builder;
}

}  // namespace arcfold
