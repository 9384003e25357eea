#include "report/scene/portrait.hpp"

#include <algorithm>

#include "report/wording/portrait.hpp"

namespace arcfold::report {
namespace {

/// The margin keeps what lies on a side of the box clear of the frame.
void add_window(Scene& scene, const std::vector<Range>& box) {
  for (const auto& [name, lower, upper] : std::span(box).first(std::min<std::size_t>(box.size(), 2))) {
    const double margin = 0.02 * (upper - lower);
    scene.window.push_back({name, lower - margin, upper + margin});
  }
}

void add_basins(Scene& scene, const Result& result) {
  std::size_t attractors = 0;
  for (const Basin& basin : basins_of(result)) {
    const bool attracted = basin.equilibrium != nullptr || basin.cycle != nullptr;
    Pen pen = attracted ? basin_pen(attractors++) : no_basin_pen(basin.leaves);
    pen.legend = basin_name(basin) + ": " + percentage(basin.share);
    scene.areas.push_back({*basin.outline, std::move(pen)});
  }
}

void add_line(Scene& scene, Table columns, const Pen& pen, bool directed) {
  const std::size_t last = columns.front().values.size() - 1;
  scene.traces.push_back({.name = pen.legend,
                          .columns = std::move(columns),
                          .parts = {{0, last, pen}},
                          .last_settled = last,
                          .directed = directed});
}

/// Its columns are the two states, and the rate that vanishes.
void add_nullcline(Scene& scene, const Table& columns) {
  const bool across = columns[2].name == columns[0].name + "'";
  Pen pen = nullcline_pen(across);
  pen.legend = "Nullcline of " + columns[across ? 0 : 1].name;
  add_line(scene, {columns[0], columns[1]}, pen, false);
}

void add_start(Scene& scene, const Table& columns) {
  Spot& spot = scene.spots.emplace_back(
      Spot{.description = "Start of a trajectory", .symbol = sample_symbol("Start")});
  for (const Column& column : columns) {
    spot.values.push_back({column.name, column.values.front()});
  }
}

}  // namespace

void add_portrait(Scene& scene, const Result& result) {
  add_window(scene, result.settings.box);
  add_basins(scene, result);
  for (const Branch& branch : result.branches) {
    const Table& columns = branch.columns;
    if (columns.size() < 3 || columns.front().values.empty()) {
      continue;
    }
    const auto curve = from_label<PortraitCurve>(branch.kind);
    if (curve == PortraitCurve::flow) {
      scene.flow = columns;
    } else if (curve == PortraitCurve::nullcline) {
      add_nullcline(scene, columns);
    } else {
      add_line(scene, columns, orbit_pen(curve), true);
    }
    if (branch.ends[0].reason == "start") {
      add_start(scene, columns);
    }
  }
}

}  // namespace arcfold::report
