#include "continuation/diagram.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/analyses.hpp"
#include "continuation/cycles/search.hpp"
#include "continuation/equilibria/classify.hpp"
#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/reach/reach.hpp"
#include "continuation/sparse/sparse_branches.hpp"
#include "continuation/sparse/sparse_census.hpp"
#include "continuation/two_parameters/plane.hpp"
#include "continuation/two_parameters/region_contents.hpp"

namespace arcfold {
namespace {

constexpr int cycle_probes = 7;

/// Adds the cycles at the set parameter value of the families over a range, as orbits of the fixed problem.
void search_families(const Problem& fixed, const Model& model, const Options& options, CycleSearch& search,
                     Result& result) {
  if (options.vary.size() > 1) {
    throw std::invalid_argument("cycles can search the families in one parameter, but two are varied");
  }
  Problem problem(model, options, ranges_to_vary(model, options));
  const Index p = problem.states();
  const double value = problem.starts().front()[p];
  if (problem.margin(p, value) < 0) {
    throw std::invalid_argument(
        fmt::format("the set value {} of '{}' lies outside its range", value, problem.name(p)));
  }
  DiagramBuilder builder = trace_equilibrium_branches(problem);
  CycleFamilies families(problem, builder);
  trace_cycle_families(problem, builder, families, cycle_probes);
  result.search.push_back(fmt::format("The families of cycles for {} from {} to {} were searched too.",
                                      problem.name(p), problem.lower()[p], problem.upper()[p]));
  for (const TransformedOrbit& cycle : families.cycles_at(value)) {
    search.guesses.push_back(with_free_parameters(cycle, fixed, {}));
  }
  if (has_whole_families(builder.result)) {
    search.sought = CyclesSought::all;
  }
}

}  // namespace

bool traces_cycles(const Model& model, const Options& options) {
  return options.cycles && std::ssize(model.definition().states) <= options.budget.cycle_states;
}

DiagramBuilder trace_equilibria(Problem& problem, int generations, bool with_cycles) {
  if (problem.is_sparse()) {
    return chart_sparse_equilibria(problem, generations);
  }
  return problem.parameters() == 2 ? trace_bifurcation_curves(problem, with_cycles)
                                   : trace_equilibrium_branches(problem);
}

std::vector<Vector> count_equilibria(Problem& problem, Result& result) {
  const EquilibriumSearch search = search_for_equilibria(problem);
  report_search(problem, search, result);
  std::vector<Vector> points;
  for (Classified& each : classify_equilibria(problem, search, result.warnings)) {
    result.equilibria.push_back(std::move(each.equilibrium));
    points.push_back(std::move(each.u));
  }
  if (result.complete && !std::ranges::all_of(result.equilibria, &Equilibrium::proved)) {
    result.complete = false;
    result.search.emplace_back(
        "There are no equilibria elsewhere, but one that is not proved may be several that lie within "
        "rounding of each other.");
  }
  warn_if_none_found(result);
  return points;
}

Result diagram(const Model& model, const Options& options) {
  const std::vector<Range> vary = ranges_to_vary(model, options);
  const bool with_cycles = traces_cycles(model, options);
  Problem problem(model, options, vary, with_cycles || vary.size() > 1 ? Algebra::dense : Algebra::either);
  problem.require_autonomous();
  DiagramBuilder builder = trace_equilibria(problem, options.budget.switching_depth, with_cycles);
  if (problem.parameters() == 2) {
    add_regions(problem, builder, with_cycles);
  } else if (with_cycles) {
    CycleFamilies families(problem, builder);
    trace_cycle_families(problem, builder, families, cycle_probes);
  }
  if (with_cycles != options.cycles) {
    builder.warn(fmt::format("cycles are left out above {} states, unless they are asked for (--cycles)",
                             options.budget.cycle_states));
  }
  if (!builder.result.branches.empty()) {
    builder.result.status = Status::finished;
  }
  if (with_cycles && !problem.monitor().stopped()) {
    builder.result.cycles_sought = CyclesSought::all;
  }
  Values& settings = builder.result.settings.options;
  settings.insert(settings.begin(), {{"cycles", with_cycles ? 1.0 : 0.0},
                                     {"depth", static_cast<double>(options.budget.switching_depth)}});
  return std::move(builder).finish(problem);
}

Result equilibria(const Model& model, const Options& options) {
  Problem problem(model, options, {}, Algebra::either);
  problem.require_autonomous();
  Result result = problem.new_result("equilibria");
  if (problem.is_sparse()) {
    count_sparse_equilibria(problem, result);
  } else {
    count_equilibria(problem, result);
  }
  close_result(problem, result);
  Reachability(problem).mark(result);
  return result;
}

Result cycles(const Model& model, const Options& options) {
  Problem problem(model, options, {});
  problem.require_autonomous();
  Result result = problem.new_result("cycles");
  CycleSearch search = search_for_cycles(problem, {}, count_equilibria(problem, result));
  std::ranges::move(search.doubts, std::back_inserter(result.warnings));
  result.search.insert(result.search.end(), search.notes.begin(), search.notes.end());
  if (!options.vary.empty()) {
    search_families(problem, model, options, search, result);
  }
  result.cycles = confirm_cycles(problem, std::move(search.guesses), result.warnings);
  close_result(problem, result);
  result.cycles_sought = result.status == Status::interrupted ? CyclesSought::none : search.sought;
  Reachability(problem).mark(result);
  return result;
}

}  // namespace arcfold
