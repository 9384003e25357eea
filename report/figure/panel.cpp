#include "report/figure/panel.hpp"

#include <algorithm>
#include <utility>

#include "results/lookup.hpp"

namespace arcfold::report {
namespace {

/// A state's maximum and minimum on cycles, or else the item of this name, or nothing. An extreme follows the
/// model's own names, and has gained underscores if one of those was the same.
template <class Item>
std::vector<const Item*> items_for(const std::vector<Item>& items, const std::string& name) {
  const auto extreme = [&](const std::string& stem) {
    const Item* last = nullptr;
    for (const Item& item : items) {
      if (item.name.starts_with(stem) && item.name.find_first_not_of('_', stem.size()) == std::string::npos) {
        last = &item;
      }
    }
    return last;
  };
  if (std::vector extremes{extreme(name + "_max"), extreme(name + "_min")};
      std::ranges::count(extremes, nullptr) == 0) {
    return extremes;
  }
  const auto own = std::ranges::find(items, name, &Item::name);
  return own == items.end() ? std::vector<const Item*>{} : std::vector{&*own};
}

/// The items to draw across and upwards. The extremes of two states are reached at different times, so
/// together they are no point of the cycle.
template <class Item>
auto pairs_in(const std::vector<Item>& items, const Panel& panel) {
  const auto xs = items_for(items, panel.x.name);
  const auto ys = items_for(items, panel.y.name);
  std::vector<std::pair<const Item*, const Item*>> pairs;
  for (std::size_t i = 0; (xs.size() == 1 || ys.size() == 1) && i < xs.size(); ++i) {
    for (const Item* y : ys) {
      pairs.emplace_back(xs[i], y);
    }
  }
  return pairs;
}

void add_trace(Panel& panel, const Trace& trace, bool over_parameter) {
  const auto pairs = pairs_in(trace.columns, panel);
  for (const Part& part : trace.parts) {
    for (const auto& [x, y] : pairs) {
      panel.curves.push_back({x->values, y->values, &trace, &part});
    }
    if (over_parameter && pairs.size() == 2 && pairs[0].first == pairs[1].first && !part.pen.tint.empty()) {
      panel.bands.push_back({panel.curves[panel.curves.size() - 2], panel.curves.back()});
    }
  }
}

void add_flow(Panel& panel, const Table& flow) {
  const auto x = find_column(flow, panel.x.name);
  const auto y = find_column(flow, panel.y.name);
  const auto x_rate = find_column(flow, panel.x.name + "'");
  const auto y_rate = find_column(flow, panel.y.name + "'");
  for (std::size_t row = 0; row < std::min({x.size(), y.size(), x_rate.size(), y_rate.size()}); ++row) {
    panel.arrows.push_back({x[row], y[row], x_rate[row], y_rate[row]});
  }
}

}  // namespace

void add_scene(Panel& panel, const Scene& scene) {
  panel.layered = scene.is_layered();
  for (const Area& area : scene.areas) {
    for (const auto& [x, y] : pairs_in(area.outline, panel)) {
      panel.shades.push_back({x->values, y->values, &area.pen});
    }
  }
  add_flow(panel, scene.flow);
  const bool over_parameter = scene.ranges.size() == 1 && scene.ranges.front().name == panel.x.name;
  for (const Trace& trace : scene.traces) {
    add_trace(panel, trace, over_parameter);
  }
  const bool close_up = std::ranges::any_of(scene.close_ups, [&](const CloseUp& view) {
    return view.x.name == panel.x.name && view.y.name == panel.y.name;
  });
  for (const Spot& spot : scene.spots) {
    if (close_up || !spot.only_in_close_up) {
      for (bool is_first = true; const auto& [x, y] : pairs_in(spot.values, panel)) {
        panel.markers.push_back({x->value, y->value, &spot, std::exchange(is_first, false)});
      }
    }
  }
}

}  // namespace arcfold::report
