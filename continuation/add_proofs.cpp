#include "continuation/add_proofs.hpp"

#include <fmt/core.h>

#include "continuation/cycles/search.hpp"
#include "core/solvers/integrator.hpp"
#include "proofs/prove.hpp"

namespace arcfold {
namespace {

/// Adds to the list a cycle that the search missed and the count found. Returns whether it is a new one
/// within the box.
bool add_cycle(const Problem& problem, const proofs::MissedCycle& missed, std::vector<Cycle>& cycles) {
  Integrator integrator(problem.system(), problem.scale(missed.state),
                        {.tolerance = 1e-12, .backward = missed.repels});
  const auto orbit = record_orbit(problem, integrator, missed.state, missed.period, missed.repels);
  const auto cycle = orbit ? confirm_cycle(problem, *orbit) : orbit.failure();
  if (!cycle) {
    problem.doubt(
        DoubtCode::cycle_unconfirmed,
        fmt::format("a cycle of period {:.6g} near {} is proved to exist, but it could not be computed: {}",
                    missed.period, problem.describe(missed.state), cycle.failure().reason()));
    return false;
  }
  const std::size_t before = cycles.size();
  cycles.push_back(*cycle);
  cycles = distinct_cycles(problem, std::move(cycles));
  return cycles.size() > before;
}

}  // namespace

void add_proofs(const Problem& problem, Result& result) {
  const proofs::Statement statement{
      .model = problem.model(),
      .free = problem.system().plain()->free,
      .box = list_of(positions_below(problem.states()),
                     [&](Index i) { return Interval(problem.lower()[i], problem.upper()[i]); }),
      .scale = problem.typical(),
      .has_angles = problem.has_angles(),
      .has_totals = problem.conservation().size() > 0,
      .effort = problem.options().budget.effort,
      .threads = problem.options().threads,
      .proceed = [&problem] { return problem.monitor().proceed("proof"); }};
  auto missed = proofs::prove(statement, result);
  while (missed && add_cycle(problem, *missed, result.cycles)) {
    missed = proofs::prove(statement, result);
  }
}

}  // namespace arcfold
