#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/analyses.hpp"
#include "continuation/collocation/delay_reduction.hpp"
#include "continuation/populations/dying_out.hpp"
#include "continuation/problem/outputs.hpp"
#include "continuation/trajectories/past.hpp"
#include "core/model/names.hpp"
#include "core/solvers/integrator.hpp"
#include "core/sparse/sparsity.hpp"
#include "results/lookup.hpp"

namespace arcfold {
namespace {

constexpr long most_numbers = 10'000'000;
constexpr long most_steps = 50'000'000;

void validate(const Simulation& simulation, const Options& options) {
  if (!(simulation.until > 0) || !std::isfinite(simulation.until)) {
    throw std::invalid_argument(fmt::format("until is {}, but it must be a time above 0", simulation.until));
  }
  if (simulation.points < 0 || simulation.points == 1) {
    throw std::invalid_argument(fmt::format("points is {}, but it must be at least 2", simulation.points));
  }
  if (!(simulation.tolerance >= 1e-14 && simulation.tolerance <= 1e-2)) {
    throw std::invalid_argument(
        fmt::format("tolerance is {}, but it must be from 1e-14 to 1e-2", simulation.tolerance));
  }
  if (options.from.size() > 1) {
    throw std::invalid_argument("a simulation has one start state, but several are given");
  }
}

/// Below these sizes the error of a state is no longer held relative to its value.
Vector error_floors(const Vector& start) {
  const auto sizes = start.array().abs();
  const double least = std::min((sizes > 0).select(sizes, 1.0).minCoeff(), 1.0);
  return 1e-4 * (sizes > 0).select(sizes, least);
}

/// The columns of a trajectory: the time, the states or their summary, and the model's extra outputs.
class Recording {
 public:
  Recording(const Problem& problem, const Model& model, const std::vector<Index>& free, Result& result)
      : problem_(problem), outputs_(model, free, SIZE_MAX), table_(result.columns) {
    std::vector<std::string> names = problem.state_columns();
    append(names, outputs_.names());
    table_ = list_of(names, [](const std::string& name) { return Column{name}; });
    prepend_time(table_);
  }

  /// These states are shown as 0 from now on.
  void hold_at_zero(const StateSet& lost) { append(lost_, lost); }

  void add(double time, Vector u) {
    u(lost_).setZero();
    row_ = {time};
    problem_.append_state(u, row_);
    if (!outputs_.names().empty()) {
      append(row_, outputs_(u));
    }
    for (std::size_t k = 0; k < row_.size(); ++k) {
      table_[k].values.push_back(row_[k]);
    }
    last_ = u;
    low_ = (low_.size() == 0 ? u : low_).cwiseMin(u);
    high_ = (high_.size() == 0 ? u : high_).cwiseMax(u);
  }

  [[nodiscard]] long rows() const { return std::ssize(table_.front().values); }
  [[nodiscard]] double last_time() const { return row_.front(); }

  /// Whether some state has moved far enough since the last row to show in a picture.
  [[nodiscard]] bool has_moved(const Vector& u) const {
    return ((u - last_).array().abs() > 0.02 * (high_ - low_).array() + 1e-6 * u.array().abs()).any();
  }

 private:
  const Problem& problem_;
  Outputs outputs_;
  Table& table_;
  std::vector<double> row_;
  StateSet lost_;
  Vector last_;
  Vector low_;
  Vector high_;
};

void require_rows(long rows, const Result& result) {
  if (const long most_rows = most_numbers / std::ssize(result.columns); rows > most_rows) {
    throw std::invalid_argument(fmt::format(
        "{} rows of {} columns pass the limit of {} numbers in a simulation; ask for at most {} (--points)",
        rows, result.columns.size(), most_numbers, most_rows));
  }
}

/// The iterates of a map. `free` holds the time if it runs, which is that of the old state in each step.
void iterate(const Problem& problem, const Model& set, const std::vector<Index>& free,
             const Simulation& simulation, Result& result) {
  if (simulation.until != std::floor(simulation.until) || simulation.until > 20.0 * most_steps) {
    throw std::invalid_argument(fmt::format("until is {}, but a map takes a whole number of steps, up to {}",
                                            simulation.until, 20 * most_steps));
  }
  const long steps = std::lround(simulation.until);
  const long intervals = simulation.points > 0 ? std::min(simulation.points - 1, steps) : steps;
  const System system(set, free, std::vector<Interval>(free.size(), {0.0, simulation.until}));
  Recording recording(problem, set, free, result);
  require_rows(intervals + 1, result);
  Field<double> map(system.written());
  Vector u = Vector::Zero(system.inputs());
  u.head(system.states()) = problem.starts().front();
  recording.add(0.0, u);
  DyingOut dying(problem, system, simulation.until);
  Vector next;
  for (long step = 1; step <= steps && (step % 64 != 0 || problem.monitor().proceed("simulation")); ++step) {
    map.rates(u, next);
    if (!next.allFinite()) {
      note_failure(problem, result, DoubtCode::simulation_failed,
                   fmt::format("the simulation stops at t = {}: the next state {}", step - 1,
                               next.hasNaN() ? "has no value" : "overflows"));
      break;
    }
    u.setConstant(static_cast<double>(step));
    u.head(next.size()) = next;
    dying.examine_iterate(static_cast<double>(step), u);
    if (step * intervals >= recording.rows() * steps) {
      recording.add(static_cast<double>(step), u);
    }
  }
  result.search = dying.notes();
  result.extinctions = std::move(dying).finish(u);
}

/// The step that follows `steps` others. A delay equation takes it through its `past`.
Outcome<> take_step(Integrator& integrator, Past* past, long steps) {
  if (steps >= most_steps) {
    return Failure{Cause::out_of_effort, fmt::format("it has taken the limit of {} steps", most_steps)};
  }
  return past != nullptr ? past->step(integrator) : integrator.step();
}

/// Follows differential equations. `free` holds the inputs of `set` after its states, of which the time is
/// last.
void integrate(const Problem& problem, const Model& set, const std::vector<Index>& free,
               const Simulation& simulation, Past* past, Result& result) {
  const auto compiled = [&](const Model& equations) {
    std::vector<Interval> ranges(free.size(), Interval::entire());
    if (!free.empty()) {
      ranges.back() = {0.0, simulation.until};
    }
    return System(equations, free, ranges, {.start = problem.system().domain().start}, true);
  };
  System system = compiled(set);
  result.search = guard_notes(system);
  Vector start = Vector::Zero(system.inputs());
  start.head(system.states()) = problem.starts().front();

  const IeeeArithmetic arithmetic;
  // The rounding of a logarithm would move the states off an exact equilibrium, and that may be unstable.
  if (Vector rates; free.empty() && !system.plain()->is_callback()) {
    Field<double>(system.plain()).rates(start, rates);
    if (rates.isZero(0.0)) {
      system = compiled(with_states_held(set, positions_below(system.states())));
    }
  }
  const Vector floors = error_floors(start.head(system.states()));
  IntegratorOptions settings{.tolerance = simulation.tolerance,
                             .until = simulation.until,
                             .last_input_is_time = !free.empty(),
                             .lowers_scales = true};
  if (past != nullptr) {
    settings.inputs_at = [past](double time, double* inputs) { past->write_inputs(time, inputs); };
  }
  std::optional<Integrator> integrator(std::in_place, system, floors, settings);
  integrator->start(start);
  DyingOut dying(problem, system, simulation.until);
  Recording recording(problem, set, free, result);
  recording.add(0.0, past != nullptr ? integrator->state() : start);
  const long intervals = simulation.points > 0 ? simulation.points - 1 : 500;
  const long most_rows = most_numbers / std::ssize(result.columns);
  require_rows(intervals + 1, result);
  const auto grid = [&](long k) {
    return k == intervals ? simulation.until
                          : simulation.until * static_cast<double>(k) / static_cast<double>(intervals);
  };
  // The steps of a small model cost less than asking whether to go on does.
  const long between_questions = problem.is_callback() ? 1 : std::max<long>(64 / system.states(), 1);
  for (long next = 1, steps = 0;
       next <= intervals && (steps % between_questions != 0 || problem.monitor().proceed("simulation"));
       ++steps) {
    const Outcome<> taken = take_step(*integrator, past, steps);
    const auto loss = dying.examine(*integrator, !taken);
    if (!taken && !loss) {
      note_failure(problem, result, DoubtCode::simulation_failed,
                   fmt::format("the simulation stops at t = {:.8g}: {}{}", integrator->time(),
                               taken.failure().reason(), dying.hint(integrator->state())));
      break;
    }
    const double reached = loss ? loss->time : integrator->time();
    // One step can hold millions of rows.
    for (; next <= intervals && grid(next) <= reached &&
           (next % 64 != 0 || problem.monitor().proceed("simulation"));
         ++next) {
      recording.add(grid(next), integrator->state_at(grid(next)));
    }
    if (loss) {
      recording.hold_at_zero(loss->lost);
      if (past != nullptr) {
        past->forget_after(reached);
      }
      integrator.reset();
      system = compiled(with_states_held(system.model(), loss->lost));
      integrator.emplace(system, floors, settings).start(loss->u, reached);
    }
    // The equally spaced rows that are still to come must fit too.
    if (simulation.points == 0 && reached > recording.last_time() &&
        (loss || recording.has_moved(integrator->state())) &&
        recording.rows() + (intervals + 1 - next) < most_rows) {
      recording.add(reached, integrator->state());
    }
  }
  append(result.search, dying.notes());
  result.extinctions = std::move(dying).finish(integrator->state());
  if (const auto span = integrator->unresolved()) {
    problem.doubt(
        DoubtCode::jump_unresolved,
        fmt::format("a condition on the time stays within rounding of its threshold from t = {:.8g} to "
                    "{:.8g}, so its value is uncertain there, and a short pulse may have been missed",
                    span->lo, span->hi));
  }
}

}  // namespace

Result simulate(const Model& model, const Simulation& simulation, const Options& options) {
  validate(simulation, options);
  // The integrator is sparse by itself. A summary stands for the states only if they are too many to list.
  const bool is_summarised =
      std::ssize(model.definition().states) > most_states::dense || !options.show.empty();
  const Problem problem(model, options, {}, is_summarised ? Algebra::summary : Algebra::none);
  Result result = problem.new_result("simulate");
  result.settings.box.clear();
  result.settings.options = {{"until", simulation.until}, {"tolerance", simulation.tolerance}};

  // The model's own equations conserve their totals unaided; a total follows from the start state here.
  for (const Assignment& each : options.set) {
    if (!has_parameter(model.definition(), each.name)) {
      throw std::invalid_argument(
          fmt::format("a simulation takes the total '{}' from its start state, so give that instead (--from)",
                      each.name));
    }
  }
  const Model set = model.with(options.set);
  const auto time = model.definition().time;
  const bool time_runs = time && !set.freezes_time();
  const std::vector<Index> free = time_runs ? std::vector{*time} : std::vector<Index>{};
  if (problem.is_map()) {
    result.settings.options.pop_back();
    iterate(problem, set, free, simulation, result);
  } else if (problem.is_flow()) {
    integrate(problem, set, free, simulation, nullptr, result);
  } else {
    Past past(set, histories_of(set.definition(), problem.options().from.front()), problem.starts().front(),
              simulation.until);
    integrate(problem, past.model(), past.inputs(), simulation, &past, result);
  }
  const std::vector<std::string> notes = result.search;
  close_result(problem, result);
  result.search = notes;
  return result;
}

}  // namespace arcfold
