#include "analysis/sweeps/tally.hpp"

#include <cmath>

#include <fmt/core.h>

namespace arcfold::sweeps {
namespace {

/// A cell of the map is then a quarter of a millimetre wide.
constexpr long most_cells_a_side = 400;

constexpr long most_failures_quoted = 3;

long rescaled(long point, long from_points, long to_points) {
  return std::lround(static_cast<double>(point) * static_cast<double>(to_points - 1) /
                     static_cast<double>(from_points - 1));
}

/// The cell that shows this point of the grid, which is the nearest to its middle.
std::optional<long> cell_of(long point, long points, long cells) {
  const long cell = rescaled(point, points, cells);
  return rescaled(cell, cells, points) == point ? std::optional(cell) : std::nullopt;
}

}  // namespace

Tally::Tally(SweepResult& result, const SweepPlan& plan, const std::vector<std::string>& names)
    : result_(result) {
  std::vector<SweepAxis> axes = plan.grid;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    axes[k].name = names[k];
  }
  std::erase_if(axes, [](const SweepAxis& axis) { return axis.points == 1; });
  if (axes.size() != 2 || plan.analysis == SweepAnalysis::diagram) {
    return;
  }
  columns_ = axes[0].points;
  rows_ = axes[1].points;
  for (SweepAxis& axis : axes) {
    axis.points = std::min(axis.points, most_cells_a_side);
  }
  result.map = {axes[0], axes[1]};
  result.map->cells.resize(axes[0].points * axes[1].points);
}

void Tally::add(const RowCounts& row) {
  const long position = result_.rows++;
  result_.complete += row.complete ? 1 : 0;
  if (row.failed && result_.failed++ < most_failures_quoted) {
    result_.warnings.push_back(fmt::format("set {} failed: {}", result_.rows, row.reason));
  }
  if (row.regime) {
    ++result_.regimes.at(static_cast<std::size_t>(*row.regime));
  }
  if (auto& map = result_.map) {
    const auto i = cell_of(position / rows_, columns_, map->x.points);
    const auto j = cell_of(position % rows_, rows_, map->y.points);
    if (i && j) {
      map->cells[*i * map->y.points + *j] = row.regime;
    }
  }
}

}  // namespace arcfold::sweeps
