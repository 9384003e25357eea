#include "report/scene/scene.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include <fmt/core.h>

#include "report/wording/branches.hpp"
#include "report/wording/meaning.hpp"
#include "results/branch_columns.hpp"
#include "results/labels.hpp"
#include "results/lookup.hpp"
#include "results/shown_state.hpp"
#include "results/text/phrases.hpp"
#include "support/lists.hpp"

namespace arcfold::report {
namespace {

/// The vertical axis of a model with one state.
constexpr const char* eigenvalue_name = "eigenvalue";

/// States near a pole, and coefficients near a BT or a ZH, blow up over a short range of the parameters.
void find_settled_rows(Trace& trace, const Branch& branch, const std::vector<Range>& vary) {
  const std::size_t last = trace.parts.back().last;
  const auto blows_up = [](const BranchEnd& end) {
    const auto point = point_type(end.reason);
    return reason_of(end) == EndReason::unbounded || reason_of(end) == EndReason::undefined_beyond ||
           point == PointType::bogdanov_takens || point == PointType::degenerate_bogdanov_takens ||
           point == PointType::zero_hopf;
  };
  const auto near = [&](std::size_t row, std::size_t end) {
    return std::ranges::all_of(vary, [&](const Range& range) {
      const auto values = find_column(branch.columns, range.name);
      return !values.empty() && std::abs(values[row] - values[end]) < 0.04 * (range.upper - range.lower);
    });
  };
  trace.last_settled = last;
  while (blows_up(branch.ends[0]) && trace.first_settled < last && near(trace.first_settled, 0)) {
    ++trace.first_settled;
  }
  while (blows_up(branch.ends[1]) && trace.last_settled > 0 && near(trace.last_settled, last)) {
    --trace.last_settled;
  }
}

/// What is unreachable is drawn, but must not squeeze the rest of the figure.
void unsettle_unreachable_ends(Trace& trace, const std::vector<Stretch>& parts) {
  for (auto part = parts.begin(); part != parts.end() && part->unreachable; ++part) {
    trace.first_settled = std::max(trace.first_settled, part->last);
  }
  for (auto part = parts.rbegin(); part != parts.rend() && part->unreachable; ++part) {
    trace.last_settled = std::min(trace.last_settled, part->first);
  }
}

/// A tied parameter is an output, but on a cycle it has one value, and can be an axis as any parameter can.
template <class Item>
void merge_tied_extremes(std::vector<Item>& items, const ModelSummary& model) {
  for (const Tie& tied : model.tied) {
    if (const auto mean = std::ranges::find(items, tied.name + "_mean", &Item::name); mean != items.end()) {
      mean->name = tied.name;
      std::erase_if(items, [&](const Item& each) {
        return each.name == tied.name + "_min" || each.name == tied.name + "_max";
      });
    }
  }
}

void add_branch(Scene& scene, const Result& diagram, const Branch& branch, std::string name) {
  Trace trace{.name = std::move(name),
              .columns = scene.has_leading_modes ? with_leading_mode(diagram, branch) : branch.columns,
              .multipliers = holds_cycles(branch),
              .spectra = branch.spectra,
              .orbits = branch.orbits};
  merge_tied_extremes(trace.columns, diagram.model);
  const std::vector<Stretch> parts = stretches(diagram, branch);
  for (const auto& [first, last, quality, unreachable] : parts) {
    const Pen pen = branch_pen(branch, quality, scene.ranges.size() > 1);
    trace.parts.push_back({first, last, unreachable ? unreachable_pen(pen) : pen});
  }
  if (!trace.parts.empty()) {
    find_settled_rows(trace, branch, scene.ranges);
    unsettle_unreachable_ends(trace, parts);
    scene.traces.push_back(std::move(trace));
  }
}

/// A line in one pen through all the rows of a table. False if it has none.
bool add_line(Scene& scene, std::string name, const Table& columns, const Pen& pen, bool directed = true) {
  if (columns.empty() || columns.front().values.empty()) {
    return false;
  }
  const std::size_t last = columns.front().values.size() - 1;
  scene.traces.push_back({.name = std::move(name),
                          .columns = columns,
                          .parts = {{0, last, pen}},
                          .last_settled = last,
                          .directed = directed});
  return true;
}

void add_cycle(Scene& scene, const Cycle& cycle) {
  Pen pen = cycle_pen(cycle.stability);
  pen.width = scene.is_layered() ? 1.7 : 1.3;
  pen.tint = {};
  if (add_line(scene, "Cycle of period " + rounded(cycle.period, 6), cycle.orbit,
               cycle.unreachable ? unreachable_pen(pen) : pen)) {
    scene.traces.back().multipliers = true;
    scene.traces.back().spectra = {&cycle.multipliers, 1};
  }
}

/// An output gives way to every other name, as it does on a branch.
void add_outputs(Spot& spot, const Values& outputs) {
  const auto is_taken = [&](const std::string& name) { return find_value(spot.values, name).has_value(); };
  for (const NamedValue& output : outputs) {
    spot.values.push_back({untaken(output.name, is_taken), output.value});
  }
}

void add_point(Scene& scene, const SpecialPoint& point, const Result& result) {
  Spot spot{.label = std::string(label(point.type)),
            .description = joined({meaning(point, result.points), point.note}, ". "),
            .symbol = point_symbol(point),
            .values = point.parameters,
            .spectrum = point.eigenvalues};
  if (point.unreachable) {
    spot.symbol = unreachable_symbol(spot.symbol);
  }
  std::ranges::copy(shown_state(result.model, point.state), std::back_inserter(spot.values));
  const auto add_computed = [&](const Values& values, const char* suffix) {
    for (const auto& [name, value, digits] : values) {
      spot.values.push_back({computed_name(result, name + suffix), value, digits});
    }
  };
  add_computed(point.coefficients, "");
  if (point.cycle) {
    add_computed(point.cycle->min, "_min");
    add_computed(point.cycle->max, "_max");
    add_computed(point.cycle->mean, "_mean");
    add_computed({{"multiplier", point.cycle->multiplier}}, "");
    spot.orbit = point.cycle->orbit;
    if (spot.spectrum.empty() || point.state.empty()) {
      spot.multipliers = true;
      spot.spectrum = point.cycle->multipliers;
    }
  }
  if (scene.has_leading_modes) {
    add_computed(leading_mode(spot.spectrum, spot.multipliers), "");
  }
  add_outputs(spot, point.outputs);
  merge_tied_extremes(spot.values, result.model);
  scene.spots.push_back(std::move(spot));
}

void add_equilibrium(Scene& scene, const Equilibrium& equilibrium, const ModelSummary& model) {
  Spot spot{.description = equilibrium.kind,
            .symbol = equilibrium_symbol(equilibrium),
            .values = shown_state(model, equilibrium.state),
            .spectrum = equilibrium.eigenvalues};
  if (equilibrium.unreachable) {
    spot.description = joined({spot.description, unreachable_words}, ", ");
    spot.symbol = unreachable_symbol(spot.symbol);
  }
  if (equilibrium.state.size() == 1 && !equilibrium.eigenvalues.empty()) {
    spot.values.push_back({eigenvalue_name, equilibrium.eigenvalues.front().real()});
  }
  add_outputs(spot, equilibrium.outputs);
  scene.spots.push_back(std::move(spot));
}

void add_region(Scene& scene, const Regime& region, std::size_t number) {
  if (region.doubtful && !region.outline.empty()) {
    Table loops = region.outline.front();
    for (const Table& hole : std::span(region.outline).subspan(1)) {
      for (std::size_t k = 0; k < std::min(loops.size(), hole.size()); ++k) {
        loops[k].values.push_back(undefined);
        append(loops[k].values, hole[k].values);
      }
    }
    scene.areas.push_back({std::move(loops), doubt_pen()});
  }
  scene.spots.push_back({.label = std::to_string(number),
                         .description = "Region: " + inventory(region),
                         .symbol = sample_symbol(short_inventory(region)),
                         .values = region.parameters,
                         .region = true});
}

void add_nested_cycles(Scene& scene, const Regime& regime) {
  scene.spots.push_back({.label = counted(regime.cycles.size(), "cycle", "cycles"),
                         .description = "Sample: " + cycle_inventory(regime.cycles),
                         .symbol = sample_symbol(""),
                         .values = regime.parameters,
                         .only_in_close_up = true});
}

/// The margin keeps what lies on a side of the box clear of the frame. A portrait that was abandoned in its
/// search may have no bounds yet.
void add_window(Scene& scene, const std::vector<Range>& box) {
  if (box.size() >= 2 && std::isfinite(box[0].upper - box[0].lower + box[1].upper - box[1].lower)) {
    for (const auto& [name, lower, upper] : {box[0], box[1]}) {
      scene.window.push_back({name, lower - 0.02 * (upper - lower), upper + 0.02 * (upper - lower)});
    }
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

/// Its columns are the two states, and the rate that vanishes.
void add_nullcline(Scene& scene, const Table& columns) {
  const bool across = columns[2].name == columns[0].name + "'";
  Pen pen = nullcline_pen(across);
  pen.legend = "Nullcline of " + columns[across ? 0 : 1].name;
  add_line(scene, pen.legend, {columns[0], columns[1]}, pen, false);
}

void add_start(Scene& scene, const Table& columns) {
  Spot& spot = scene.spots.emplace_back(
      Spot{.description = "Start of a trajectory", .symbol = sample_symbol("Start")});
  for (const Column& column : columns) {
    spot.values.push_back({column.name, column.values.front()});
  }
}

/// Adds a portrait's box, basins, flow, nullclines and orbits, in the order in which they cover each other.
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
      add_line(scene, orbit_pen(curve).legend, columns, orbit_pen(curve));
    }
    // A trajectory that does not come in through the box begins at its start.
    if (curve == PortraitCurve::trajectory && reason_of(branch.ends[0]) != EndReason::box) {
      add_start(scene, columns);
    }
  }
}

void list_quantities(Scene& scene, const Result& result) {
  std::unordered_set<std::string> seen;
  const auto add = [&](const std::string& name) {
    if (seen.insert(name).second) {
      scene.quantities.push_back(name);
    }
  };
  add(scene.x);
  for (const Range& range : scene.ranges) {
    add(range.name);
  }
  for (const std::string& state : result.model.states) {
    add(state);
    // A large model has no cycles, and too many states to look each name up among them.
    if (result.model.norms.empty()) {
      seen.insert({computed_name(result, state + "_min"), computed_name(result, state + "_max")});
    }
  }
  std::ranges::for_each(scene.y, add);
  for (const char* shown_by_pens : {"unstable", "neutral", "unreachable"}) {
    seen.insert(computed_name(result, shown_by_pens));
  }
  for (const Trace& trace : scene.traces) {
    for (const Column& column : trace.columns) {
      // An output stands for both its extremes, as a state does.
      const std::string stem = column.name.substr(0, column.name.rfind('_'));
      const bool is_extreme = trace.multipliers && !find_column(trace.columns, stem + "_mean").empty() &&
                              (column.name == stem + "_min" || column.name == stem + "_max");
      add(is_extreme ? stem : column.name);
    }
  }
  for (const Equilibrium& equilibrium : result.equilibria) {
    std::ranges::for_each(equilibrium.outputs, add, &NamedValue::name);
  }
  for (const SpecialPoint& point : result.points) {
    std::ranges::for_each(point.outputs, add, &NamedValue::name);
  }
}

void choose_axes(Scene& scene, const Result& result) {
  const std::vector<std::string> states =
      scene.ranges.empty() && !scene.time_series ? result.model.states : state_columns(result.model);
  const auto first_states = [&](std::size_t most) {
    return std::vector(states.begin(),
                       states.begin() + static_cast<std::ptrdiff_t>(std::min(most, states.size())));
  };
  if (scene.time_series) {
    scene.x = result.columns.front().name;
    scene.y = first_states(6);
  } else if (scene.window.size() == 2) {
    scene.x = scene.window[0].name;
    scene.y = {scene.window[1].name};
  } else if (!scene.ranges.empty()) {
    scene.x = scene.ranges[0].name;
    scene.y = scene.ranges.size() > 1 ? std::vector{scene.ranges[1].name} : first_states(4);
  } else if (!states.empty()) {
    scene.x = states[0];
    scene.y = {states.size() > 1 ? states[1] : eigenvalue_name};
  }
  scene.y.resize(std::max<std::size_t>(scene.y.size(), 1));
}

/// Without branches, a special point is shown by its orbits in the phase plane.
void add_orbits_of(Scene& scene, const SpecialPoint& point) {
  if (point.cycle) {
    add_cycle(scene, *point.cycle);
  }
  if (point.nested_cycles) {
    for (const Cycle& cycle : point.nested_cycles->cycles) {
      add_cycle(scene, cycle);
    }
  }
}

}  // namespace

Scene make_scene(const Result& result, bool with_leading_modes) {
  const bool diagram = is_from(result, AnalysisKind::diagram);
  Scene scene{.ranges = diagram ? result.settings.vary : std::vector<Range>{},
              .time_series = is_from(result, AnalysisKind::simulate) && !result.columns.empty(),
              .has_leading_modes = with_leading_modes};
  if (is_from(result, AnalysisKind::portrait)) {
    add_portrait(scene, result);
  } else {
    for (std::size_t i = 0; i < result.branches.size(); ++i) {
      add_branch(scene, result, result.branches[i], fmt::format("Branch {}", i + 1));
    }
    for (std::size_t i = 0; i < result.boundaries.size(); ++i) {
      add_branch(scene, result, result.boundaries[i], fmt::format("Boundary {}", i + 1));
    }
    add_line(scene, "Trajectory", result.columns, {.colour = series_colour(2), .width = 1});
  }
  for (const Cycle& cycle : result.cycles) {
    add_cycle(scene, cycle);
  }
  for (const SpecialPoint& point : result.points) {
    add_point(scene, point, result);
  }
  for (const SpecialPoint& point : result.points) {
    if (!diagram) {
      add_orbits_of(scene, point);
    } else if (point.nested_cycles) {
      add_nested_cycles(scene, *point.nested_cycles);
    }
  }
  for (const Equilibrium& equilibrium : result.equilibria) {
    add_equilibrium(scene, equilibrium, result.model);
  }
  for (std::size_t i = 0; i < result.regions.size(); ++i) {
    add_region(scene, result.regions[i], i + 1);
  }
  if (scene.is_layered()) {
    // The equilibria keep their numbers, ahead of the starts.
    std::ranges::rotate(scene.spots, scene.spots.end() - std::ssize(result.equilibria));
  }
  add_sliver_views(scene, result);
  choose_axes(scene, result);
  list_quantities(scene, result);
  return scene;
}

}  // namespace arcfold::report
