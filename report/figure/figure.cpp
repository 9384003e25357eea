#include "report/figure/figure.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <stdexcept>

#include <fmt/core.h>

#include "report/scene/scene.hpp"
#include "report/wording/branches.hpp"
#include "report/wording/meaning.hpp"
#include "results/lookup.hpp"
#include "results/shown_state.hpp"
#include "results/text/phrases.hpp"
#include "results/text/printable.hpp"
#include "support/constants.hpp"

namespace arcfold::report {
namespace {

/// What sets a result apart from the others: its model, its fixed parameters or its start.
std::string default_label(const Result& result, std::span<const Result> results) {
  const auto differing = [&](const auto& values_of) {
    std::map<std::pair<std::string, double>, std::size_t> holders;
    for (const Result& other : results) {
      for (const NamedValue& item : values_of(other)) {
        ++holders[{item.name, item.value}];
      }
    }
    Values values = values_of(result);
    std::erase_if(values, [&](const NamedValue& item) {
      return holders[{item.name, item.value}] == results.size();
    });
    return values;
  };
  if (std::ranges::any_of(results,
                          [&](const Result& other) { return other.model.name != result.model.name; })) {
    return result.model.name;
  }
  Values values = differing(fixed_parameters);
  const bool ties_differ = std::ranges::any_of(
      results, [&](const Result& other) { return other.model.tied != result.model.tied; });
  if (values.empty() && !ties_differ) {
    values = differing(
        [](const Result& each) { return each.settings.from.empty() ? Values{} : each.settings.from[0]; });
  }
  return joined({assignments(values, 6), ties_differ ? ties_text(result.model) : ""}, ", ");
}

void recolour(Scene& scene, std::size_t position, const std::string& label) {
  const std::string name = label.empty() ? fmt::format("Result {}", position + 1) : label;
  scene.areas.clear();
  scene.flow.clear();
  for (Trace& trace : scene.traces) {
    for (Part& part : trace.parts) {
      part.pen.colour = series_colour(position);
      part.pen.dash = scene.time_series ? series_dash(position) : part.pen.dash;
      part.pen.tint = {};
      part.pen.legend = joined({name, part.pen.legend}, ": ");
    }
  }
  std::erase_if(scene.spots, [](const Spot& spot) { return spot.region; });
  for (Spot& spot : scene.spots) {
    spot.symbol.edge = series_colour(position);
    spot.symbol.fill = spot.symbol.is_open() ? spot.symbol.fill : spot.symbol.edge;
    if (spot.label.empty()) {
      spot.symbol.legend = joined({flattened(typeset(name)), spot.symbol.legend}, ": ");
    }
  }
}

void require_quantity(std::span<const Scene> scenes, const std::string& name) {
  for (const Scene& scene : scenes) {
    const auto has_column = [&](const Trace& trace) { return !find_column(trace.columns, name).empty(); };
    if (std::ranges::count(scene.quantities, name) > 0 || std::ranges::any_of(scene.traces, has_column)) {
      return;
    }
  }
  throw std::invalid_argument(printable(fmt::format("there is no '{}' to plot; the result has {}", name,
                                                    joined(scenes.front().quantities, ", "))));
}

double share_of(const Spot& spot, const Range& range) {
  const double value = find_value(spot.values, range.name).value_or(undefined);
  return (value - range.lower) / (range.upper - range.lower);
}

/// Limits around the largest group of regions of a parameter plane that are too close to tell apart.
std::optional<std::array<Range, 2>> crowded_regions(const Scene& scene) {
  // As a share of each range. A region's ring is about this wide.
  constexpr double ring_width = 0.045;
  if (scene.ranges.size() != 2) {
    return std::nullopt;
  }
  std::array<Range, 2> limits{scene.ranges[0], scene.ranges[1]};
  std::array<std::vector<double>, 2> largest;
  for (const Spot& centre : scene.spots) {
    std::array<std::vector<double>, 2> group;
    for (const Spot& spot : scene.spots) {
      const auto is_near = [&](const Range& range) {
        return std::abs(share_of(spot, range) - share_of(centre, range)) < ring_width;
      };
      if (centre.region && spot.region && std::ranges::all_of(limits, is_near)) {
        group[0].push_back(share_of(spot, limits[0]));
        group[1].push_back(share_of(spot, limits[1]));
      }
    }
    if (group[0].size() > largest[0].size()) {
      largest = std::move(group);
    }
  }
  if (largest[0].size() < 2) {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < limits.size(); ++i) {
    const auto [least, greatest] = extent_of(largest.at(i));
    const double margin = std::max(greatest - least, 1e-3);
    const auto [name, lower, upper] = limits.at(i);
    limits.at(i) = {name, std::lerp(lower, upper, std::max(least - margin, 0.0)),
                    std::lerp(lower, upper, std::min(greatest + margin, 1.0))};
  }
  return limits;
}

bool axes_are_default(const PlotOptions& options) {
  const auto is_default = [](const AxisOptions& axis) { return !axis.lower && !axis.upper && !axis.log; };
  return options.x.empty() && options.y.empty() && is_default(options.x_axis) && is_default(options.y_axis);
}

/// A time axis ends with the data, as the axis of a varied parameter ends with its range.
std::vector<Range> natural_ranges(const Scene& scene) {
  if (!scene.time_series || scene.traces.empty()) {
    return scene.window.empty() ? scene.ranges : scene.window;
  }
  const auto [lower, upper] = extent_of(find_column(scene.traces.front().columns, scene.x));
  return {{scene.x, lower, upper}};
}

}  // namespace

Figure::Figure(std::span<const Result> results, const PlotOptions& options) {
  if (results.empty()) {
    throw std::invalid_argument("there is no result to plot");
  }
  if (!options.labels.empty() && options.labels.size() != results.size()) {
    throw std::invalid_argument(fmt::format("there must be one label for each result, not {} for {}",
                                            options.labels.size(), results.size()));
  }
  if (options.close_up && (results.size() > 1 || !options.x.empty() || !options.y.empty())) {
    throw std::invalid_argument("a close-up is of one result, and chooses its own axes");
  }
  std::vector<std::string> labels = options.labels;
  for (const Result& result : results) {
    scenes_.push_back(make_scene(result, true));
    if (options.labels.empty()) {
      labels.push_back(default_label(result, results));
    }
  }

  const auto add_view = [&](const Range& x, const Range& y, std::string_view title) {
    add_panel({.title = verbatim(title), .x = {x.name}, .y = {y.name}}, scenes_, {x, y}, options);
  };
  if (options.close_up) {
    const auto view = std::ranges::find(scenes_.front().close_ups, *options.close_up, &CloseUp::spot);
    if (view == scenes_.front().close_ups.end()) {
      throw std::invalid_argument("a close-up needs a GH point on a Hopf curve, with its fold of cycles");
    }
    add_view(view->x, view->y, "");
  } else if (options.overlay && results.size() > 1) {
    for (std::size_t i = 0; i < scenes_.size(); ++i) {
      recolour(scenes_[i], i, labels[i]);
    }
    add_panels(scenes_, {}, options);
  } else {
    for (std::size_t i = 0; i < scenes_.size(); ++i) {
      add_panels({&scenes_[i], 1}, typeset(labels[i]), options);
    }
  }
  if (results.size() == 1 && !options.close_up && axes_are_default(options)) {
    // Each part of a plane that its own panel shows too small gets a view.
    if (const auto crowd = crowded_regions(scenes_.front())) {
      add_view(crowd->front(), crowd->back(), "Enlarged");
    }
    const std::span views(scenes_.front().close_ups);
    for (const CloseUp& view : views.first(std::min<std::size_t>(views.size(), 3))) {
      add_view(view.x, view.y, "Near GH, measured from the Hopf curve");
    }
  }
}

bool Figure::stacked() const {
  const Scene& scene = scenes_.front();
  return scene.time_series && panels_.front().x.name == scene.x;
}

void Figure::add_panels(std::span<const Scene> scenes, const Text& title, const PlotOptions& options) {
  const std::string& x = options.x.empty() ? scenes.front().x : options.x;
  std::vector<std::string> ys = options.y;
  if (ys.empty()) {
    ys = scenes.front().y;
    std::erase(ys, x);
    if (ys.empty()) {
      ys = {x == scenes.front().x ? scenes.front().y.front() : scenes.front().x};
    }
    // Results side by side get one panel each.
    ys.resize(scenes.size() < scenes_.size() ? 1 : ys.size());
  }
  std::vector<Range> ranges;
  for (const Scene& scene : scenes) {
    std::ranges::copy(natural_ranges(scene), std::back_inserter(ranges));
  }
  require_quantity(scenes, x);
  for (const std::string& y : ys) {
    require_quantity(scenes, y);
    add_panel({.title = title, .x = {x}, .y = {y}}, scenes, ranges, options);
  }
}

void Figure::add_panel(Panel panel, std::span<const Scene> scenes, const std::vector<Range>& ranges,
                       const PlotOptions& options) {
  for (const Scene& scene : scenes) {
    add_scene(panel, scene);
  }
  set_limits(panel, ranges, options.x_axis, options.y_axis);
  panels_.push_back(std::move(panel));
}

}  // namespace arcfold::report
