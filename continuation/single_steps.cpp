#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/analyses.hpp"
#include "continuation/cycles/families.hpp"
#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/points/refine.hpp"
#include "continuation/sparse/sparse_branches.hpp"
#include "continuation/sparse/sparse_census.hpp"
#include "continuation/sparse/sparse_points.hpp"

namespace arcfold {
namespace {

Problem one_parameter_problem(const Model& model, const Options& options, Algebra algebra) {
  Problem problem(model, options, ranges_to_vary(model, options), algebra);
  problem.require_autonomous();
  if (problem.parameters() != 1) {
    throw std::invalid_argument("vary: a single branch is traced in one parameter, but two are given");
  }
  return problem;
}

Result finish(const Problem& problem, DiagramBuilder builder, const Vector& origin) {
  builder.note("Only the branches through the given point were traced.");
  if (builder.result.branches.empty()) {
    note_failure(problem, builder.result, DoubtCode::no_equilibrium,
                 fmt::format("no branch within the range and the box could be started from {}",
                             problem.describe(origin)));
  }
  return std::move(builder).finish(problem);
}

}  // namespace

Result trace_branch(const Model& model, const Options& options) {
  Problem problem = one_parameter_problem(model, options, Algebra::either);
  const Index p = problem.states();
  Vector start = problem.starts().front();
  start[p] = std::clamp(start[p], problem.lower()[p], problem.upper()[p]);
  DiagramBuilder builder(problem.new_result("diagram"));
  if (problem.is_sparse()) {
    calibrate_arrays(problem, {start});
    if (const auto u = sparse_equilibrium_from(problem, start)) {
      calibrate_arrays(problem, {start, *u});
      SparseBranches(problem, builder).trace_from({{*u}}, 0);
    }
    return finish(problem, std::move(builder), start);
  }
  auto find = EquilibriumSolver(problem).solve(start);
  if (!find) {
    find = EquilibriumSolver(problem).solve(simulate_briefly(problem, start).end);
  }
  if (find) {
    problem.calibrate({find->u});
    EquilibriumBranches branches(problem, builder);
    branches.sow({find->face, find->u});
    branches.trace_new();
  }
  return finish(problem, std::move(builder), start);
}

Result branches_from(const Model& model, const SpecialPoint& point, const Options& options) {
  if (point.type != PointType::branch_point && point.type != PointType::hopf) {
    throw std::invalid_argument(
        fmt::format("branches start from a point of type BP or H, not {}", label(point.type)));
  }
  Problem problem =
      one_parameter_problem(model, options, point.type == PointType::hopf ? Algebra::dense : Algebra::either);
  Vector u = Vector::NullaryExpr(problem.inputs(), [&](Index i) {
    const bool is_in_order = i < std::ssize(point.state) && point.state[i].name == problem.name(i);
    return is_in_order ? point.state[i].value
                       : value_of(i < problem.states() ? point.state : point.parameters, problem.name(i));
  });
  DiagramBuilder builder(problem.new_result("diagram"));
  if (problem.is_sparse()) {
    calibrate_arrays(problem, {u});
    std::vector<SparseBranches::Seed> seeds;
    for (Vector& direction : sparse_departures(problem, u)) {
      seeds.push_back({u, std::move(direction)});
    }
    SparseBranches(problem, builder).trace_from(std::move(seeds), 0);
    return finish(problem, std::move(builder), u);
  }
  problem.calibrate({u});
  const Face face = problem.snap_to_invariant_planes(u, 0.0);
  if (point.type == PointType::branch_point) {
    EquilibriumBranches branches(problem, builder);
    for (Departure& departure : departures_from(problem, u)) {
      branches.sow(std::move(departure));
    }
    branches.trace_new();
  } else if (const auto hopf = refine(
                 problem, estimate_singularity(problem, point.type, u, face, point.coefficient("omega")),
                 1e-3)) {
    CycleFamilies(problem, builder).trace_from_hopf(builder.add(problem, *hopf));
  }
  return finish(problem, std::move(builder), u);
}

}  // namespace arcfold
