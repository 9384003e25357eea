#include <fmt/format.h>

#include "continuation/equilibrium_search/search.hpp"
#include "core/field/enclosure.hpp"
#include "core/field/field.hpp"
#include "core/linear/singular_vectors.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

bool can_examine(const Problem& problem) {
  return problem.states() <= most_states::proved_locally && !problem.system().plain()->is_callback();
}

/// "x, y and 7 others".
std::string listed(const Problem& problem, const std::vector<Index>& states) {
  constexpr std::size_t most_shown = 4;
  std::vector<std::string> names;
  for (std::size_t k = 0; k < states.size(); ++k) {
    if (k + 1 == most_shown && states.size() > most_shown) {
      names.push_back(fmt::format("{} others", states.size() - k));
      break;
    }
    names.push_back(problem.name(states[k]));
  }
  const std::string last = names.back();
  names.pop_back();
  return names.empty() ? last : fmt::format("{} and {}", fmt::join(names, ", "), last);
}

std::vector<Index> unused_states(const Problem& problem) {
  std::vector<bool> is_used(problem.inputs());
  for (const Partial& entry : problem.system().plain()->entries) {
    is_used[entry.column] = true;
  }
  std::vector<Index> unused;
  for (Index i = 0; i < problem.states(); ++i) {
    if (!is_used[i]) {
      unused.push_back(i);
    }
  }
  return unused;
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
  std::vector<Index> moved;
  for (Index i = 0; i < n; ++i) {
    if (std::abs(v[i]) > 1e-6) {
      moved.push_back(i);
    }
  }
  return moved.size() > 1 && rows.lazyProduct(v).norm() < 1e-11 ? moved : std::vector<Index>{};
}

}  // namespace

std::optional<Index> state_never_at_rest(const Problem& problem) {
  if (!can_examine(problem)) {
    return std::nullopt;
  }
  Box region;
  for (Index i = 0; i < problem.inputs(); ++i) {
    region.emplace_back(problem.lower()[i], problem.upper()[i]);
  }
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
    return {
        fmt::format("no equilibrium is isolated, since no rate changes smoothly with {}; remove the "
                    "equation of a state that only accumulates, or make it a parameter",
                    listed(problem, unused))};
  }
  const auto moved = problem.system().kinks().empty() ? shifting_states(problem) : std::vector<Index>{};
  if (!moved.empty()) {
    return {
        fmt::format("no equilibrium is isolated, since near the start state the rates stay the same when {} "
                    "shift together; "
                    "write the model in their differences",
                    listed(problem, moved))};
  }
  return {};
}

}  // namespace arcfold
