#include "continuation/engine/diagram_builder.hpp"

#include "results/lookup.hpp"

namespace arcfold {

std::optional<std::size_t> DiagramBuilder::find(const SpecialPoint& point,
                                                const PointIdentity& identity) const {
  std::optional<std::size_t> nearest;
  double least = infinity;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Entry& known = entries[i];
    if (result.points[i].type != point.type || result.points[i].formula != point.formula ||
        known.place.size() != identity.place.size()) {
      continue;
    }
    // In a narrow window of a map, a whole cascade of flips lies within the tolerance.
    if (kind_of(result.model) == ModelKind::map &&
        find_value(result.points[i].coefficients, "period") != find_value(point.coefficients, "period")) {
      continue;
    }
    const double distance = (known.place - identity.place).cwiseQuotient(identity.scale).norm();
    if (distance <= std::max(known.tolerance, identity.tolerance) && distance < least) {
      least = distance;
      nearest = i;
    }
  }
  return nearest;
}

std::size_t DiagramBuilder::add(SpecialPoint point, PointIdentity identity, int generation) {
  const std::size_t nearest = find(point, identity).value_or(entries.size());
  if (nearest == entries.size()) {
    result.points.push_back(std::move(point));
    entries.push_back({std::move(identity), generation});
  } else if (identity.tolerance < entries[nearest].tolerance) {
    result.points[nearest] = std::move(point);
    entries[nearest] = {std::move(identity), entries[nearest].generation};
  }
  return nearest;
}

std::size_t DiagramBuilder::add(Branch branch) {
  // No state has a column of its own on cycles, but its name must mean the same on every branch.
  for (std::size_t k = result.settings.vary.size(); holds_cycles(branch) && k < branch.columns.size(); ++k) {
    branch.columns[k].name = computed_name(result, branch.columns[k].name);
  }
  result.branches.push_back(std::move(branch));
  announce_progress();
  return result.branches.size() - 1;
}

void DiagramBuilder::note(const std::string& text) {
  if (std::ranges::count(result.search, text) == 0) {
    result.search.push_back(text);
  }
}

Result DiagramBuilder::finish() && {
  for (const std::size_t branch : withdrawn_) {
    result.branches.erase(result.branches.begin() + static_cast<Index>(branch));
  }
  const auto boundaries = std::ranges::stable_partition(result.branches, [](const Branch& branch) {
    return kind_of(branch) != BranchKind::boundary && kind_of(branch) != BranchKind::cycle_boundary &&
           kind_of(branch) != BranchKind::extinction_boundary;
  });
  for (Branch& boundary : boundaries) {
    boundary.marks.clear();
    result.boundaries.push_back(std::move(boundary));
  }
  result.branches.erase(boundaries.begin(), boundaries.end());
  auto order = positions_below(std::ssize(result.points));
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
    for (Mark& mark : branch.marks) {
      mark.point = position[mark.point];
    }
  }
  return std::move(result);
}

}  // namespace arcfold
