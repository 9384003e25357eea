#include <fmt/format.h>

#include "arcfold/analyses.hpp"
#include "continuation/cycles/families.hpp"
#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/equilibria/sparse_search.hpp"
#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/refine.hpp"
#include "continuation/run_analysis.hpp"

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

void calibrate_on(Problem& problem, const std::vector<Vector>& points) {
  problem.is_sparse() ? calibrate_arrays(problem, points) : problem.calibrate({points.back()});
}

/// The equilibrium that Newton's method reaches from the start, or else from where the motion takes that.
std::optional<Departure> equilibrium_from(Problem& problem, const Vector& start) {
  if (problem.is_sparse()) {
    calibrate_arrays(problem, {start});
    const auto u = sparse_equilibrium_from(problem, start);
    return u ? std::optional(Departure{Face(problem.states()), *u}) : std::nullopt;
  }
  auto found = EquilibriumSolver(problem).solve(start);
  if (!found) {
    found = EquilibriumSolver(problem).solve(simulate_briefly(problem, start).end);
  }
  return found ? std::optional(Departure{found->face, found->u}) : std::nullopt;
}

/// Runs a step that traces branches from `origin`.
Result run_step(Problem problem, const Vector& origin, Analysis step) {
  Result begun = problem.new_result("diagram");
  begun.search.emplace_back("Only the branches through the given point were traced.");
  return run_analysis(std::move(problem), std::move(begun), false,
                      [origin, step = std::move(step)](Problem& own, DiagramBuilder& diagram) {
                        step(own, diagram);
                        if (diagram.result.branches.empty()) {
                          note_failure(
                              own, diagram.result, DoubtCode::branch_not_started,
                              fmt::format("no branch within the range and the box could be started from {}",
                                          own.describe(origin)));
                        }
                      });
}

}  // namespace

Result trace_branch(const Model& model, const Options& options) {
  Problem problem = one_parameter_problem(model, options, Algebra::either);
  const Index p = problem.states();
  Vector start = problem.starts().front();
  start[p] = std::clamp(start[p], problem.lower()[p], problem.upper()[p]);
  return run_step(std::move(problem), start, [start](Problem& own, DiagramBuilder& diagram) {
    if (const auto found = equilibrium_from(own, start)) {
      calibrate_on(own, {start, found->u});
      trace_branches_through(own, diagram, {{*found}});
    }
  });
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
  calibrate_on(problem, {u});
  const Face face = problem.snap_to_invariant_planes(u, 0.0);
  if (point.type == PointType::branch_point) {
    return run_step(std::move(problem), u, [u](Problem& own, DiagramBuilder& diagram) {
      trace_branches_through(own, diagram, departures_from(own, u));
    });
  }
  return run_step(
      std::move(problem), u,
      [u, face, omega = point.coefficient("omega")](Problem& own, DiagramBuilder& diagram) {
        if (const auto hopf = refine(own, estimate_singularity(own, PointType::hopf, u, face, omega), 1e-3)) {
          diagram.add(describe(own, *hopf), identity_of(own, *hopf));
          trace_cycle_families(own, diagram, 0);
        }
      });
}

}  // namespace arcfold
