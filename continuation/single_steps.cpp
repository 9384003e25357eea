#include <fmt/format.h>

#include "arcfold/analyses.hpp"
#include "continuation/cycles/families.hpp"
#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/equilibria/listing.hpp"
#include "continuation/equilibrium_search/multistart.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/singularity.hpp"
#include "continuation/run_analysis.hpp"

namespace arcfold {
namespace {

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

/// Runs a `step`, which traces branches and returns the u from which it started them.
Result run_step(const Model& model, const Options& options, Algebra algebra,
                std::function<Vector(Problem&, DiagramBuilder&)> step) {
  const std::vector<Range> vary = ranges_to_vary(model, options);
  if (vary.size() != 1) {
    throw std::invalid_argument("vary: a single branch is traced in one parameter, but two are given");
  }
  const auto run = [step = std::move(step)](Problem& problem, DiagramBuilder& diagram) {
    diagram.note("Only the branches through the given point were traced.");
    const Vector origin = step(problem, diagram);
    if (diagram.result.branches.empty()) {
      note_failure(problem, diagram.result, DoubtCode::branch_not_started,
                   fmt::format("no branch within the range and the box could be started from {}",
                               problem.describe(origin)));
    }
  };
  return run_analysis(model, options, {.name = "diagram", .vary = vary, .algebra = algebra, .run = run});
}

}  // namespace

Result trace_branch(const Model& model, const Options& options) {
  return run_step(model, options, Algebra::either, [](Problem& problem, DiagramBuilder& diagram) {
    const Index p = problem.states();
    Vector start = problem.starts().front();
    start[p] = std::clamp(start[p], problem.lower()[p], problem.upper()[p]);
    if (const auto found = equilibrium_from(problem, start)) {
      calibrate_on(problem, {start, found->u});
      trace_branches_through(problem, diagram, {{*found}});
    }
    return start;
  });
}

Result branches_from(const Model& model, const SpecialPoint& point, const Options& options) {
  if (point.type != PointType::branch_point && point.type != PointType::hopf) {
    throw std::invalid_argument(
        fmt::format("branches start from a point of type BP or H, not {}", label(point.type)));
  }
  const Algebra algebra = point.type == PointType::hopf ? Algebra::dense : Algebra::either;
  return run_step(model, options, algebra, [point](Problem& problem, DiagramBuilder& diagram) {
    Vector u = Vector::NullaryExpr(problem.inputs(), [&](Index i) {
      const bool is_in_order = i < std::ssize(point.state) && point.state[i].name == problem.name(i);
      return is_in_order ? point.state[i].value
                         : value_of(i < problem.states() ? point.state : point.parameters, problem.name(i));
    });
    calibrate_on(problem, {u});
    if (point.type == PointType::branch_point) {
      trace_branches_through(problem, diagram, departures_from(problem, u));
    } else if (const auto hopf = refine(problem, point.type, u, 1e-3, point.coefficient("omega"))) {
      diagram.add(describe(problem, *hopf), identity_of(problem, *hopf));
      trace_cycle_families(problem, diagram, 0);
    }
    return u;
  });
}

}  // namespace arcfold
