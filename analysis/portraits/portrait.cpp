#include "arcfold/portrait.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <stdexcept>

#include <fmt/core.h>

#include "analysis/portraits/basins.hpp"
#include "analysis/portraits/orbits.hpp"
#include "analysis/portraits/planar.hpp"
#include "arcfold/analyses.hpp"
#include "core/model/names.hpp"
#include "results/lookup.hpp"

namespace arcfold {
namespace {

using namespace portraits;

void validate(const Model& model, const PortraitOptions& picture) {
  if (model.states().size() < 2) {
    throw std::invalid_argument(fmt::format("{} has one state, and a portrait needs two", model.name()));
  }
  if (picture.until && (!std::isfinite(*picture.until) || *picture.until <= 0)) {
    throw std::invalid_argument(fmt::format("until must be a time above 0, not {}", *picture.until));
  }
  if (picture.grid < 4 || picture.grid > 2000) {
    throw std::invalid_argument(fmt::format("grid must be from 4 to 2000 cells, not {}", picture.grid));
  }
}

std::array<std::size_t, 2> drawn_pair(const Model& model, const PortraitOptions& picture) {
  const auto position = [&](const std::string& name) {
    return static_cast<std::size_t>(state_index(model.definition(), name));
  };
  const auto first_besides = [&](const std::string& name) -> std::size_t {
    return !name.empty() && position(name) == 0 ? 1 : 0;
  };
  const std::size_t x = picture.x.empty() ? first_besides(picture.y) : position(picture.x);
  const std::size_t y = picture.y.empty() ? first_besides(model.states()[x]) : position(picture.y);
  if (x == y) {
    throw std::invalid_argument(
        fmt::format("a portrait needs two different states, but both are '{}'", picture.x));
  }
  return {x, y};
}

/// Widens the sides of the box that have no bound, until it holds the trajectories that do not run away. It
/// is never widened to unreachable states, so that no basin or separatrix lies among them.
void fit_box(PlotBox& plot_box, Dynamics& dynamics, Result result, const std::vector<State>& starts) {
  drop_unreachable(result);
  const std::vector<bool> nonnegative = dynamics.nonnegative_states();
  const auto box_around = [&](const std::vector<State>& states) {
    std::vector<Range> box = finite_box(result, states);
    for (std::size_t i = 0; i < box.size(); ++i) {
      box[i].lower = nonnegative[i] ? std::max(box[i].lower, 0.0) : box[i].lower;
    }
    return box;
  };
  plot_box.box = box_around(starts);
  PlotBox wide = plot_box;
  bool is_open = false;
  for (Range& range : wide.box) {
    const auto given = std::ranges::find(result.settings.box, range.name, &Range::name);
    const double margin = 3 * (range.upper - range.lower);
    const bool open_below = given == result.settings.box.end() || std::isinf(given->lower);
    const bool open_above = given == result.settings.box.end() || std::isinf(given->upper);
    range.lower -= open_below ? margin : 0;
    range.upper += open_above ? margin : 0;
    is_open = is_open || open_below || open_above;
  }
  if (!is_open) {
    return;
  }
  const Destinations destinations(wide, result);
  std::vector<State> visited = starts;
  for (const State& start : starts) {
    for (const Branch& branch : trajectory(dynamics, destinations, start, {})) {
      if (branch.ends[0].reason != "box" && branch.ends[1].reason != "box") {
        std::ranges::move(states_of(branch.columns), std::back_inserter(visited));
      }
    }
  }
  plot_box.box = box_around(visited);
}

/// The box, with the drawn states first.
std::vector<Range> drawn_first(const PlotBox& plot_box) {
  std::vector<Range> box{plot_box.box[plot_box.pair[0]], plot_box.box[plot_box.pair[1]]};
  for (std::size_t i = 0; i < plot_box.states(); ++i) {
    if (std::ranges::count(plot_box.pair, i) == 0) {
      box.push_back(plot_box.box[i]);
    }
  }
  return box;
}

void append(std::vector<Branch>& branches, std::vector<Branch> more) {
  std::ranges::move(more, std::back_inserter(branches));
}

}  // namespace

Result portrait(const Model& model, const PortraitOptions& picture, const Options& options) {
  validate(model, picture);
  PlotBox plot_box{.pair = drawn_pair(model, picture), .nonnegative = options.nonnegative};
  Dynamics dynamics(model, options);
  if (picture.basins && dynamics.conserves_totals()) {
    throw std::invalid_argument(fmt::format(
        "basins: {} conserves a total, so its attractors change from one start to the next", model.name()));
  }
  Result result = cycles(model, options);
  result.analysis = "portrait";
  std::vector<State> starts;
  std::ranges::transform(result.settings.from, std::back_inserter(starts), state_of);
  fit_box(plot_box, dynamics, result, starts);
  result.settings.box = drawn_first(plot_box);
  if (picture.until) {
    result.settings.options.push_back({"until", *picture.until});
  }

  const Destinations destinations(plot_box, result);
  if (plot_box.states() == 2) {
    result.branches.push_back(flow(dynamics, plot_box));
    for (const std::size_t state : plot_box.pair) {
      append(result.branches, nullclines(dynamics, plot_box, state));
    }
  } else {
    result.search.emplace_back("The portrait is a projection, so it has no nullclines and no flow.");
  }
  for (const State& start : starts) {
    append(result.branches, trajectory(dynamics, destinations, start, picture.until));
  }
  append(result.branches, separatrices(dynamics, destinations));
  if (picture.basins) {
    Basins basins = find_basins(dynamics, destinations, starts.front(), picture.grid);
    append(result.branches, std::move(basins.outlines));
    result.columns = std::move(basins.shares);
    result.settings.options.push_back({"grid", static_cast<double>(picture.grid)});
    result.search.push_back(fmt::format(
        "Basins were sampled on a grid of {0} by {0} cells{1}. A part thinner than a cell can be missed.",
        picture.grid, plot_box.states() == 2 ? "" : ", in the plane through the first start state"));
  }
  dynamics.close_result(result);
  return result;
}

}  // namespace arcfold
