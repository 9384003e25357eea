#include "continuation/engine/diagram_builder.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "continuation/points/describe.hpp"
#include "continuation/reach/reach.hpp"
#include "results/lookup.hpp"

namespace arcfold {

namespace {

/// The first row of a branch of equilibria after which the stability changes although no special point is
/// near.
std::optional<std::size_t> unexplained_change(const Result& diagram, const Branch& branch) {
  if (branch.kind != "equilibrium") {
    return std::nullopt;
  }
  const auto counts = computed_column(diagram, branch, "unstable");
  // Toward an end, a branch may run so far out that rounding hides a slow eigenvalue.
  const bool has_wild_end = std::ranges::count(branch.ends, "unbounded", &BranchEnd::reason) > 0;
  for (std::size_t row = 1; row + 2 < counts.size() && !has_wild_end; ++row) {
    const auto is_near = [=](const Mark& mark) { return mark.row + 2 >= row && mark.row <= row + 3; };
    if (std::abs(counts[row + 1] - counts[row]) > 0 && std::ranges::none_of(branch.marks, is_near)) {
      return row;
    }
  }
  return std::nullopt;
}

}  // namespace

std::size_t DiagramBuilder::add(PointType type, Entry entry, const std::function<SpecialPoint()>& describe) {
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Entry& known = entries[i];
    if (result.points[i].type != type || known.place.size() != entry.place.size() ||
        !((known.place - entry.place).cwiseQuotient(entry.scale).norm() <=
          std::max(known.tolerance, entry.tolerance))) {
      continue;
    }
    if (entry.tolerance < known.tolerance) {
      result.points[i] = describe();
      entries[i] = std::move(entry);
    }
    return i;
  }
  result.points.push_back(describe());
  entries.push_back(std::move(entry));
  return entries.size() - 1;
}

std::size_t DiagramBuilder::add(const Problem& problem, const Singularity& singularity) {
  const double tolerance =
      problem.system().plain()->is_callback() ? 1e-6 : std::pow(100.0, problem.parameters()) * 1e-11;
  return add(
      singularity.type,
      {singularity.u(), singularity.scale, std::max(tolerance, 10 * singularity.last_step), singularity},
      [&] { return describe(problem, singularity); });
}

void DiagramBuilder::warn(const std::string& text) {
  if (std::ranges::count(result.warnings, text) == 0) {
    result.warnings.push_back(text);
  }
}

void DiagramBuilder::note(const std::string& text) {
  if (std::ranges::count(result.search, text) == 0) {
    result.search.push_back(text);
  }
}

bool DiagramBuilder::add(Branch branch) {
  const bool has_extent = branch.columns.front().values.size() > 1;
  // No state has a column of its own on cycles, but its name must mean the same on every branch.
  for (std::size_t k = result.settings.vary.size(); holds_cycles(branch) && k < branch.columns.size(); ++k) {
    branch.columns[k].name = computed_name(result, branch.columns[k].name);
  }
  if (has_extent) {
    result.branches.push_back(std::move(branch));
  }
  return has_extent;
}

void DiagramBuilder::warn_of_doubts(const Branch& branch) {
  const Column& first = branch.columns.front();
  for (std::size_t side = 0; side < 2; ++side) {
    if (const BranchEnd& end = branch.ends.at(side); stops_short(end) && end.reason != "interrupted") {
      warn(fmt::format("a branch of kind {} stops at {} = {:.6g}: {}", branch.kind, first.name,
                       side == 0 ? first.values.front() : first.values.back(), end.detail));
    }
  }
  if (const auto row = unexplained_change(result, branch)) {
    warn(fmt::format(
        "the number of unstable eigenvalues changes between {} = {:.6g} and {:.6g}, but no special point "
        "could be located there; a narrower range and box may show it",
        first.name, first.values[*row], first.values[*row + 1]));
  }
}

Result DiagramBuilder::finish(const Problem& problem) && {
  for (; !withdrawn_.empty(); withdrawn_.erase(*withdrawn_.rbegin())) {
    result.branches.erase(result.branches.begin() + static_cast<Index>(*withdrawn_.rbegin()));
  }
  std::vector<std::size_t> order(result.points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [this](std::size_t i) { return result.points[i].parameters.front().value; });
  std::vector<SpecialPoint> sorted;
  std::vector<std::size_t> position(order.size());
  for (const std::size_t i : order) {
    position[i] = sorted.size();
    sorted.push_back(std::move(result.points[i]));
  }
  result.points = std::move(sorted);
  for (Branch& branch : result.branches) {
    warn_of_doubts(branch);
    for (Mark& mark : branch.marks) {
      mark.point = position[mark.point];
    }
  }
  close_result(problem, result);
  Reachability(problem).mark(result);
  return std::move(result);
}

bool stops_short(const BranchEnd& end) {
  return end.reason == "stalled" || end.reason == "undefined" || end.reason == "limit" ||
         end.reason == "interrupted";
}

}  // namespace arcfold
