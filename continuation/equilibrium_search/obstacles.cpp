#include <fmt/format.h>

#include "continuation/equilibrium_search/search.hpp"
#include "core/field/enclosure.hpp"
#include "core/field/field.hpp"
#include "core/linear/singular_vectors.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

bool can_examine(const Problem& problem) {
  return problem.states() <= most_states::proved_locally && !problem.is_callback();
}

std::vector<Index> unused_states(const Problem& problem) {
  std::vector<bool> is_used(problem.inputs());
  for (const Partial& entry : problem.system().plain()->entries) {
    is_used[entry.column] = true;
  }
  return positions_where(problem.states(), [&](Index i) { return !is_used[i]; });
}

/// The states in a direction v with J v = 0 at unrelated points, as where only differences of phases matter.
std::vector<Index> shifting_states(const Problem& problem) {
  constexpr Index points = 3;
  const Index n = problem.states();
  Field<double> field(problem.system().plain());
  Matrix rows(points * n, n);
  for (Index k = 0; k < points; ++k) {
    Vector u = problem.starts().front();
    u += problem.typical().cwiseProduct((0.2 + 0.1 * scattered(u.size(), k).array()).matrix());
    rows.middleRows(k * n, n) = field.jacobian(u).leftCols(n);
  }
  if (!rows.allFinite()) {
    return {};
  }
  // Rows and columns are scaled, so that units cannot pass for a null vector.
  for (auto column : rows.colwise()) {
    column.stableNormalize();
  }
  for (auto row : rows.rowwise()) {
    row.stableNormalize();
  }
  const Vector v = singular_vectors(rows.transpose().lazyProduct(rows)).right.col(n - 1);
  const auto moved = positions_where(n, [&](Index i) { return std::abs(v[i]) > 1e-6; });
  return moved.size() > 1 && rows.lazyProduct(v).norm() < 1e-11 ? moved : std::vector<Index>{};
}

}  // namespace

std::optional<Index> state_never_at_rest(const Problem& problem) {
  if (!can_examine(problem)) {
    return std::nullopt;
  }
  Box region(problem.inputs());
  std::ranges::transform(problem.lower(), problem.upper(), region.begin(),
                         [](double a, double b) { return Interval(a, b); });
  Enclosure enclosure(problem.system().plain());
  enclosure.evaluate(region);
  for (Index i = 0; i < problem.states(); ++i) {
    if (enclosure.rate(i).lo > 0 || enclosure.rate(i).hi < 0) {
      return i;
    }
  }
  return std::nullopt;
}

std::optional<std::string> obstacle_to_isolation(const Problem& problem) {
  if (!can_examine(problem)) {
    return {};
  }
  if (const auto unused = unused_states(problem); !unused.empty()) {
    return fmt::format(
        "no equilibrium is isolated, since no rate changes smoothly with {}; remove the equation of a state "
        "that only accumulates, or make it a parameter",
        problem.list_states(unused, "and"));
  }
  const auto moved = problem.system().kinks().empty() ? shifting_states(problem) : std::vector<Index>{};
  if (!moved.empty()) {
    return fmt::format(
        "no equilibrium is isolated, since near the start state the rates stay the same when {} shift "
        "together; write the model in their differences",
        problem.list_states(moved, "and"));
  }
  return {};
}

}  // namespace arcfold
