#include "continuation/reach/reach.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "results/lookup.hpp"

namespace arcfold {
namespace {

/// How far below zero a state that is really zero may be computed, relative to its size. A multiple root has
/// only half the digits, and a branch meets the plane of a state at such roots.
constexpr double accuracy_if_proved = 1e-13;
constexpr double accuracy_otherwise = 1e-6;

/// A branch of a large model has columns for a few states only, so its rows were marked as they were made.
/// This takes that column out.
std::vector<double> take_marked_rows(const Result& diagram, Branch& branch) {
  const auto column = std::ranges::find(branch.columns, computed_name(diagram, "unreachable"), &Column::name);
  std::vector<double> rows = std::move(column->values);
  branch.columns.erase(column);
  return rows;
}

/// Records which rows of a branch of the diagram are unreachable. `rows` has 1 for those, and otherwise 0.
void mark_rows(const Result& diagram, Branch& branch, std::vector<double> rows) {
  const std::string name = computed_name(diagram, "unreachable");
  // An extra output of the model gives way to this column.
  if (const auto output = std::ranges::find(branch.columns, name, &Column::name);
      output != branch.columns.end()) {
    output->name = untaken(name, [&](const std::string& each) {
      return std::ranges::count(branch.columns, each, &Column::name) > 0;
    });
  }
  if (std::ranges::count(rows, 1.0) > 0) {
    const auto is_reachable_step = [](double before, double after) { return before == 0 && after == 0; };
    branch.unreachable = std::ranges::adjacent_find(rows, is_reachable_step) == rows.end();
    branch.columns.push_back({name, std::move(rows)});
  }
}

}  // namespace

// A conserved total hands the rounding errors of its largest state to the others.
Reachability::Reachability(const Problem& problem)
    : problem_(problem),
      least_size_(problem.typical().head(problem.states()).maxCoeff() *
                  (problem.conservation().size() > 0 ? 1.0 : 1e-9)) {}

const std::vector<bool>& Reachability::nonnegative() {
  return nonnegative_ ? *nonnegative_ : nonnegative_.emplace(nonnegative_states(problem_));
}

bool Reachability::excludes(Index i, double value, double accuracy) {
  const double error =
      std::max(accuracy * problem_.scale(i, 0.0), std::min(accuracy, accuracy_if_proved) * least_size_);
  const bool is_excluded = value < -error && nonnegative()[i];
  has_excluded_ = has_excluded_ || is_excluded;
  return is_excluded;
}

bool Reachability::excludes(const Vector& u) {
  return std::ranges::any_of(positions_below(problem_.states()),
                             [&](Index i) { return excludes(i, u[i], accuracy_otherwise); });
}

bool Reachability::excludes(const Values& state) { return !state.empty() && excludes(state_of(state)); }

bool Reachability::excludes(const SpecialPoint& point) {
  return excludes(point.state) || (point.cycle && excludes(point.cycle->min));
}

std::vector<double> Reachability::excluded_rows(const Branch& branch) {
  // After the parameters come the states, or else the period and each state's minimum and maximum.
  const Index stride = holds_cycles(branch) ? 2 : 1;
  const Index first = problem_.parameters() + stride - 1;
  std::vector<double> rows(branch.columns.front().values.size());
  for (Index i = 0; i < problem_.states(); ++i) {
    const std::vector<double>& values = branch.columns[first + stride * i].values;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row] = excludes(i, values[row], accuracy_otherwise) ? 1.0 : rows[row];
    }
  }
  return rows;
}

void Reachability::mark(std::vector<Equilibrium>& equilibria, std::vector<Cycle>& cycles) {
  for (Equilibrium& equilibrium : equilibria) {
    for (Index i = 0; i < problem_.states() && !equilibrium.unreachable; ++i) {
      // The proof of an equilibrium settles the sign of each factored state.
      const double if_proved = problem_.system().plane(i) == Plane::factored ? 0.0 : accuracy_if_proved;
      equilibrium.unreachable =
          excludes(i, equilibrium.state[i].value, equilibrium.proved ? if_proved : accuracy_otherwise);
    }
  }
  for (Cycle& cycle : cycles) {
    cycle.unreachable = excludes(cycle.min);
  }
}

void Reachability::mark(Result& result) {
  mark(result.equilibria, result.cycles);
  for (Regime& region : result.regions) {
    mark(region.equilibria, region.cycles);
  }
  for (SpecialPoint& point : result.points) {
    point.unreachable = excludes(point);
    if (point.cycle) {
      point.cycle->unreachable = point.unreachable;
    }
    if (point.nested_cycles) {
      mark(point.nested_cycles->equilibria, point.nested_cycles->cycles);
    }
  }
  for (Branch& branch : result.branches) {
    mark_rows(result, branch,
              problem_.is_sparse() ? take_marked_rows(result, branch) : excluded_rows(branch));
    has_excluded_ = has_excluded_ || !unreachable_rows(result, branch).empty();
  }
  for (Branch& boundary : result.boundaries) {
    mark_rows(result, boundary, excluded_rows(boundary));
  }
  std::ranges::stable_partition(result.branches, [](const Branch& branch) { return !branch.unreachable; });
  if (has_excluded_) {
    const auto states = positions_where(problem_.states(), [this](Index i) { return nonnegative()[i]; });
    result.search.push_back(fmt::format(
        "No orbit from the start's side can make {} negative. What lies there is marked unreachable, and "
        "counts, regimes and verdicts leave it out. A box with a negative lower bound (--box) includes it.",
        problem_.list_states(states, "or")));
  }
}

}  // namespace arcfold
