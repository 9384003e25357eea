// Steps from start states.

#include <fmt/format.h>

#include "arcfold/analyses.hpp"
#include "continuation/collocation/orbit_points.hpp"
#include "continuation/cycles/attractors.hpp"
#include "continuation/cycles/search.hpp"
#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/equilibria/listing.hpp"
#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/maps/search.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/steps/step.hpp"

namespace arcfold {
namespace {

/// What a start state is taken to mean.
struct Meaning {
  std::string account;  ///< It completes a sentence about the start, up to the place of the equilibrium.
  std::optional<Vector> equilibrium{};
  std::optional<TransformedOrbit> cycle{};
};

std::optional<Vector> newton_from(const Problem& problem, const Vector& guess) {
  if (problem.is_sparse()) {
    return sparse_equilibrium_from(problem, guess, false);
  }
  const auto found = EquilibriumSolver(problem).solve(guess);
  return found ? std::optional(found->u) : std::nullopt;
}

/// Whether each state is the equilibrium's to about two digits, or is tiny where that is 0.
bool is_close(const Problem& problem, const Vector& start, const Vector& equilibrium) {
  return std::ranges::all_of(positions_below(problem.states()), [&](Index i) {
    return std::abs(start[i] - equilibrium[i]) <=
           std::max(0.05 * std::abs(equilibrium[i]), 1e-3 * problem.scale(i, 0.0));
  });
}

/// The mean of the states over a cycle, with its parameters.
Vector middle_of(const Problem& problem, const TransformedOrbit& cycle) {
  Outputs none(problem.model(), {}, 0);
  const auto ranges = ranges_over(problem, cycle.transform, cycle.orbit, none);
  return Vector::NullaryExpr(problem.inputs(), [&](Index i) {
    return i < problem.states() ? ranges[i].mean : cycle.orbit.u[i - problem.states()];
  });
}

Meaning attractor_of(const Problem& problem, const Vector& start) {
  AttractorFinder finder(problem, {});
  problem.monitor().begin_budget(0.3);
  const Ending ending = finder.follow(start, followed_to_its_end);
  if (ending.kind == LimitSet::Kind::cycle && ending.position) {
    const TransformedOrbit& cycle = finder.cycles()[*ending.position];
    if (problem.is_forced()) {
      return {fmt::format("flows to a response of period {:.6g}", cycle.orbit.mesh.period(cycle.orbit.u)),
              {},
              cycle};
    }
    return {fmt::format("flows to a cycle of period {:.6g}, around the equilibrium",
                        cycle.orbit.mesh.period(cycle.orbit.u)),
            newton_from(problem, middle_of(problem, cycle)), cycle};
  }
  if (ending.kind == LimitSet::Kind::failed) {
    doubt_search(problem, "the search for the attractor of", start, ending.failure);
  }
  if (const auto rest =
          ending.kind == LimitSet::Kind::equilibrium ? newton_from(problem, ending.state) : std::nullopt) {
    return {"flows to the equilibrium", rest};
  }
  if (ending.kind != LimitSet::Kind::undecided && ending.kind != LimitSet::Kind::cycle) {
    return {"reaches no attractor in the box, and Newton's method leads from it to the equilibrium",
            newton_from(problem, start)};
  }
  const auto middle = newton_from(problem, ending.mean);
  const bool attracts = middle && count_modes(spectrum_at(problem, *middle), 0.0).unstable == 0;
  return {attracts
              ? "had not settled when it was left, and was circling the stable equilibrium"
              : "settles on nothing that could be computed, as in chaos, and moves around the equilibrium",
          middle};
}

/// Simulates a delay equation from the start that `from` gives, for a hundred of its lags or of its own
/// times. The equilibrium is the one that Newton's method finds from the mean over the second half.
std::optional<Vector> equilibrium_amid_motion(const Problem& problem, const Vector& start,
                                              const std::vector<Assignment>& from) {
  constexpr long rows = 400;
  const Index n = problem.states();
  Vector lags;
  Field<double>(problem.system().lags()).rates(start, lags);
  const double shortest = (lags.array() > 0).select(lags, infinity).minCoeff();
  const double until =
      std::min(100 * std::max(lags.maxCoeff(), 1 / typical_rate(problem, start)), 1e4 * shortest);
  Options options{.set = problem.options().set, .from = {from}, .budget = problem.options().budget};
  std::erase_if(options.set, [&](const Assignment& each) { return each.name == problem.name(n); });
  options.set.push_back({problem.name(n), start[n]});
  if (!(until > 0 && until < infinity)) {
    return std::nullopt;
  }
  const Result run =
      simulate(problem.given_model(), {.until = until, .points = rows, .tolerance = 1e-7}, options);
  if (run.status != Status::finished) {
    return std::nullopt;
  }
  Vector mean = start;
  for (Index i = 0; i < n; ++i) {
    mean[i] = Vector::Map(run.columns[i + 1].values.data(), rows).tail(rows / 2).mean();
  }
  return newton_from(problem, mean);
}

Meaning meaning_of(const Problem& problem, const Vector& start, const std::vector<Assignment>& from,
                   Invariant sought) {
  const auto near = sought == Invariant::cycle ? std::nullopt : newton_from(problem, start);
  if (near && is_close(problem, start, *near)) {
    return {"is at or close to the equilibrium", near};
  }
  // At a fold Newton's method has no step at fixed parameters, but the branch is regular there.
  if (Vector rates; sought != Invariant::cycle && !problem.is_sparse()) {
    Matrix slopes;
    Field<double>(problem.system().plain()).linearise(start, rates, slopes);
    if ((rates.array().abs() <= 1e-9 * (slopes.cwiseAbs() * start.cwiseAbs()).array()).all()) {
      return {"is at the equilibrium", start};
    }
  }
  if (Vector u = start; problem.is_map()) {
    if (const auto end = periodic_attractor_of(problem, u, 20'000, 1)) {
      return {"is taken by the map to the fixed point", end->u};
    }
  }
  if (const auto middle =
          problem.system().lags() ? equilibrium_amid_motion(problem, start, from) : std::nullopt) {
    return {"flows to, or moves around, the equilibrium", middle};
  }
  if (!problem.is_flow()) {
    return {"leads by Newton's method to the equilibrium", near};
  }
  if (!problem.is_sparse()) {
    return attractor_of(problem, start);
  }
  const auto settled = sparse_equilibrium_from(problem, start, true);
  return settled ? Meaning{"is taken by implicit steps in time to the equilibrium", settled}
                 : Meaning{"does not settle, and Newton's method leads from it to the equilibrium", near};
}

/// Adds the seeds for one start, and says in the result what they are.
void add_seeds(const Problem& problem, DiagramBuilder& diagram, const Vector& start, Meaning meaning,
               Invariant sought, std::vector<Seed>& seeds) {
  const std::string subject = "start " + problem.describe(start);
  const std::string place =
      meaning.equilibrium ? "at " + problem.describe(*meaning.equilibrium) : "that could not be found";
  const bool is_inside = meaning.equilibrium && problem.contains(*meaning.equilibrium, tolerance::on_plane);
  const bool has_cycle = meaning.cycle && (sought == Invariant::cycle || problem.options().cycles);
  if (sought == Invariant::cycle ? !has_cycle : !is_inside && !has_cycle) {
    const std::string lack = sought == Invariant::cycle ? "no cycle" : "no equilibrium within the box";
    problem.doubt(sought == Invariant::cycle ? DoubtCode::family_not_started : DoubtCode::branch_not_started,
                  fmt::format("the {} leads to {}{}", subject, lack,
                              meaning.equilibrium ? fmt::format(": it {} {}", meaning.account, place) : ""),
                  start);
    return;
  }
  diagram.note(fmt::format("The {} {}{}.", subject, meaning.account, problem.is_forced() ? "" : " " + place));
  if (sought != Invariant::cycle && is_inside) {
    const Face face = problem.snap_to_invariant_planes(*meaning.equilibrium, 0.0);
    seeds.push_back(seed_of_branch(problem, diagram, {{face, *meaning.equilibrium}}));
  }
  if (has_cycle) {
    seeds.push_back(seed_through_cycle(problem, {*meaning.cycle}));
  }
}

}  // namespace

Step step_from_states(const Model& model, const ParameterSet& stored, const Options& options,
                      Invariant sought) {
  Step step = restart_at(model, stored, options);
  if (sought != Invariant::cycle && step.options.vary.size() != 1) {
    throw std::invalid_argument(
        "vary: a branch of equilibria is traced in one parameter, but two are given. Go on in two from one "
        "of its special points");
  }
  step.algebra = sought == Invariant::cycle ? Algebra::dense : Algebra::either;
  step.reduced_phase = sought == Invariant::cycle ? reduced_phase(step) : std::nullopt;
  step.plan = [asked = sought, is_stored = !stored.values.empty()](Problem& problem,
                                                                   DiagramBuilder& diagram) {
    const Invariant wanted = problem.is_forced() ? Invariant::cycle : asked;
    const Index k = problem.parameters();
    std::vector<Vector> starts = problem.starts();
    for (Vector& start : starts) {
      // A model's default need not lie in the range, but a stored value must.
      start.tail(k) =
          is_stored
              ? start_parameters(problem)
              : Vector(start.tail(k).cwiseMax(problem.lower().tail(k)).cwiseMin(problem.upper().tail(k)));
    }
    if (problem.is_map() && wanted == Invariant::cycle) {
      if (starts.size() > 1) {
        throw std::invalid_argument(
            "a family of orbits of a map is traced from one start, but several are given");
      }
      return plan_through_orbit(problem, diagram, starts.front(), 0);
    }
    if (problem.is_sparse()) {
      calibrate_arrays(problem, starts);
    }
    auto meanings = list_of(positions_below(std::ssize(starts)), [&](Index i) {
      return meaning_of(problem, starts[i], problem.options().from[i], wanted);
    });
    Vector sizes = Vector::Zero(problem.inputs());
    for (const Meaning& meaning : meanings) {
      sizes = sizes.cwiseMax(
          (meaning.cycle ? middle_of(problem, *meaning.cycle) : meaning.equilibrium.value_or(sizes))
              .cwiseAbs());
    }
    calibrate_on_start(problem, sizes);
    std::vector<Seed> seeds;
    for (std::size_t i = 0; i < starts.size(); ++i) {
      add_seeds(problem, diagram, starts[i], std::move(meanings[i]), wanted, seeds);
    }
    return plan_of(std::move(seeds));
  };
  return step;
}

Result trace_branch(const Model& model, const Options& options) {
  return run_step(step_from_states(model, {}, options, Invariant::equilibrium));
}

Result trace_branch(const Model& model, const Equilibrium& equilibrium, const Options& options) {
  Options from_there = options;
  from_there.from = {list_of(equilibrium.state, [](const NamedValue& each) {
    return Assignment{each.name, each.value};
  })};
  return run_step(step_from_states(model, equilibrium.computed_at, from_there, Invariant::equilibrium));
}

Result trace_cycles(const Model& model, const Options& options) {
  return run_step(step_from_states(model, {}, options, Invariant::cycle));
}

}  // namespace arcfold
