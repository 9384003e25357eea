#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/analyses.hpp"
#include "lookup.hpp"
#include "model/formulas.hpp"
#include "problem/problem.hpp"
#include "solvers/integrator.hpp"
#include "sparse/sparsity.hpp"

namespace arcfold {
namespace {

constexpr long most_rows = 10'000'000;
constexpr long most_steps = 50'000'000;

void validate(const Simulation& simulation, const Options& options) {
  if (!(simulation.until > 0) || !std::isfinite(simulation.until)) {
    throw std::invalid_argument(fmt::format("until is {}, but it must be a time above 0", simulation.until));
  }
  if (simulation.points < 0 || simulation.points == 1 || simulation.points > most_rows) {
    throw std::invalid_argument(
        fmt::format("points is {}, but it must be from 2 to the limit of {}", simulation.points, most_rows));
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
      : problem_(problem), outputs_(model, formulas(model), free), table_(result.columns) {
    for (const auto* names : {&result.model.norms, &result.model.states}) {
      for (const std::string& name : *names) {
        table_.push_back({name});
      }
    }
    for (const auto& output : model.definition().outputs) {
      table_.push_back({output.name});
    }
    prepend_time(table_);
  }

  void add(double time, const Vector& u) {
    auto column = table_.begin();
    (column++)->values.push_back(time);
    const auto append = [&](const Vector& values) {
      for (const double value : values) {
        (column++)->values.push_back(value);
      }
    };
    if (problem_.is_sparse()) {
      append(problem_.summary().norms(u));
      append(u(problem_.summary().shown()));
    } else {
      append(u.head(problem_.states()));
    }
    if (column != table_.end()) {
      for (const double value : outputs_({u.data(), static_cast<std::size_t>(u.size())})) {
        (column++)->values.push_back(value);
      }
    }
    last_time_ = time;
    last_ = u;
    low_ = low_.size() == 0 ? u : Vector(low_.cwiseMin(u));
    high_ = high_.size() == 0 ? u : Vector(high_.cwiseMax(u));
  }

  [[nodiscard]] long rows() const { return std::ssize(table_.front().values); }
  [[nodiscard]] double last_time() const { return last_time_; }

  /// Whether some state has moved far enough since the last row to show in a picture.
  [[nodiscard]] bool has_moved(const Vector& u) const {
    return ((u - last_).array().abs() > 0.02 * (high_ - low_).array() + 1e-6 * u.array().abs()).any();
  }

  [[nodiscard]] double peak(Index i) const { return std::max(std::abs(low_[i]), std::abs(high_[i])); }

 private:
  static std::vector<NodeId> formulas(const Model& model) {
    std::vector<NodeId> nodes;
    for (const auto& output : model.definition().outputs) {
      nodes.push_back(output.formula);
    }
    return nodes;
  }

  const Problem& problem_;
  Formulas outputs_;
  Table& table_;
  double last_time_ = 0.0;
  Vector last_;
  Vector low_;
  Vector high_;
};

/// The motion from a start state. A root such as -sqrt(x) takes a state to its invariant plane in finite
/// time; the motion then goes on within that plane.
class Motion {
 public:
  Motion(const System& system, const Vector& start, const IntegratorOptions& options)
      : system_(system),
        floors_(error_floors(start.head(system.states()))),
        options_(options),
        chart_(system, start) {
    integrator_.emplace(chart_, floors_, options_).start(chart_.coordinates(start));
  }

  bool step(double until, const Recording& recording) {
    while (!integrator_->step(until)) {
      if (!pin_extinct_states(recording)) {
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] double time() const { return integrator_->time(); }
  [[nodiscard]] const std::string& failure() const { return integrator_->failure(); }
  [[nodiscard]] Vector state() const { return chart_.state(integrator_->point()); }
  [[nodiscard]] Vector state_at(double time) const { return chart_.state(integrator_->point_at(time)); }

 private:
  bool pin_extinct_states(const Recording& recording) {
    Vector u = state();
    bool has_pinned = false;
    for (Index i = 0; i < system_.states(); ++i) {
      if (system_.plane(i) == Plane::invariant && !chart_.is_pinned(i) &&
          std::abs(u[i]) < 100 * options_.tolerance * recording.peak(i)) {
        u[i] = 0.0;
        has_pinned = true;
      }
    }
    if (has_pinned) {
      const double now = time();
      chart_ = Chart(system_, u);
      integrator_.emplace(chart_, floors_, options_).start(chart_.coordinates(u), now);
    }
    return has_pinned;
  }

  const System& system_;
  Vector floors_;
  IntegratorOptions options_;
  Chart chart_;
  std::optional<Integrator> integrator_;
};

}  // namespace

Result simulate(const Model& model, const Simulation& simulation, const Options& options) {
  validate(simulation, options);
  // The integrator is sparse by itself. A summary stands for the states only if they are too many to list.
  const bool is_summarised =
      std::ssize(model.definition().states) > most_dense_states || !options.show.empty();
  const Problem problem(model, options, {}, is_summarised ? Algebra::either : Algebra::dense);
  Result result = problem.new_result("simulate");
  result.settings.box.clear();
  result.settings.options = {{"until", simulation.until}, {"tolerance", simulation.tolerance}};

  // The model's own equations conserve their totals unaided; a total follows from the start state here.
  const Model set = model.with(options.set);
  const auto time = model.definition().time;
  const bool time_runs = time && !set.freezes_time();
  const std::vector<Index> free = time_runs ? std::vector{*time} : std::vector<Index>{};
  const System system(set, free);
  Vector start = Vector::Zero(system.inputs());
  start.head(system.states()) = problem.starts().front();

  // A pulse in time leaves no trace in the error estimate of a step that passes over it.
  const double max_step = time_runs ? simulation.until / 2000 : 0.0;
  Motion motion(system, start, {simulation.tolerance, max_step, false, time_runs});
  Recording recording(problem, set, free, result);
  recording.add(0.0, start);
  const long intervals = simulation.points > 0 ? simulation.points - 1 : 500;
  const auto grid = [&](long k) {
    return k == intervals ? simulation.until
                          : simulation.until * static_cast<double>(k) / static_cast<double>(intervals);
  };
  std::string failure;
  for (long next = 1, steps = 0;
       next <= intervals && failure.empty() && problem.monitor().proceed("simulation"); ++steps) {
    const Vector u = motion.step(simulation.until, recording) ? motion.state() : Vector();
    if (u.size() == 0 || !u.allFinite()) {
      failure = u.size() == 0 ? motion.failure() : "a state overflows";
      break;
    }
    for (; next <= intervals && grid(next) <= motion.time(); ++next) {
      recording.add(grid(next), motion.state_at(grid(next)));
    }
    if (simulation.points == 0 && motion.time() > recording.last_time() && recording.has_moved(u) &&
        recording.rows() * std::ssize(result.columns) < most_rows) {
      recording.add(motion.time(), u);
    }
    if (steps == most_steps) {
      failure = fmt::format("it has taken the limit of {} steps", most_steps);
    }
  }
  if (!failure.empty()) {
    result.status = Status::failed;
    result.warnings.push_back(fmt::format("the simulation stops at t = {:.8g}: {}", motion.time(), failure));
  }
  note_interruption(problem, result);
  result.search.clear();
  return result;
}

}  // namespace arcfold
