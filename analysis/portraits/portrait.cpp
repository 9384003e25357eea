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
#include "continuation/reach/nonnegative.hpp"
#include "core/model/names.hpp"
#include "results/doubts.hpp"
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

std::array<Index, 2> drawn_pair(const Model& model, const PortraitOptions& picture) {
  const auto position = [&](const std::string& name) { return state_index(model.definition(), name); };
  const auto first_besides = [&](const std::string& name) -> Index {
    return !name.empty() && position(name) == 0 ? 1 : 0;
  };
  const Index x = picture.x.empty() ? first_besides(picture.y) : position(picture.x);
  const Index y = picture.y.empty() ? first_besides(model.states()[x]) : position(picture.y);
  if (x == y) {
    throw std::invalid_argument(
        fmt::format("a portrait needs two different states, but both are '{}'", picture.x));
  }
  return {x, y};
}

/// Widens the sides of the box that have no bound, until it holds the trajectories that do not run away. It
/// is never widened to unreachable states, so that no basin or separatrix lies among them.
void fit_box(PlotBox& plot_box, Dynamics& dynamics, Result result, const std::vector<Vector>& starts) {
  drop_unreachable(result);
  const std::vector<bool> nonnegative = nonnegative_states(dynamics.problem());
  const auto box_around = [&](const std::vector<Vector>& states) {
    std::vector<Range> box = finite_box(result, states);
    for (Index i = 0; i < std::ssize(box); ++i) {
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
  const KnownLimitSets known(result, wide.widths());
  std::vector<Vector> visited = starts;
  for (const Vector& start : starts) {
    for (const Branch& branch : trajectory(dynamics, wide, known, start, {})) {
      if (std::ranges::count(branch.ends, EndReason::box, reason_of) == 0) {
        std::ranges::move(states_of(branch.columns, wide.states()), std::back_inserter(visited));
      }
    }
  }
  plot_box.box = box_around(visited);
}

/// The box, with the drawn states first.
std::vector<Range> drawn_first(const PlotBox& plot_box) {
  std::vector<Range> box{plot_box.box[plot_box.pair[0]], plot_box.box[plot_box.pair[1]]};
  for (Index i = 0; i < plot_box.states(); ++i) {
    if (std::ranges::count(plot_box.pair, i) == 0) {
      box.push_back(plot_box.box[i]);
    }
  }
  return box;
}

/// The equilibria and cycles, as a part of the analysis of `whole`. They share its observer and its time
/// limit, and their doubts go back into its log, to be worded when the whole is closed.
Result cycles_within(const Problem& whole, const Model& model, Options options) {
  options.budget.seconds = infinity;
  options.observer = [&whole](const Progress& progress) {
    return whole.monitor().proceed(progress.stage, progress.values);
  };
  Result result = cycles(model, options);
  for (const std::string& line : doubt_lines(result.doubts)) {
    std::erase(result.warnings, line);
  }
  for (const Doubt& doubt : std::exchange(result.doubts, {})) {
    if (doubt.code != DoubtCode::interrupted) {
      whole.monitor().record(doubt);
    }
  }
  return result;
}

void append(std::vector<Branch>& branches, std::vector<Branch> more) {
  std::ranges::move(more, std::back_inserter(branches));
}

}  // namespace

Result portrait(const Model& model, const PortraitOptions& picture, const Options& options) {
  validate(model, picture);
  PlotBox plot_box{.pair = drawn_pair(model, picture), .nonnegative = options.nonnegative};
  Dynamics dynamics(model, options);
  if (picture.basins && dynamics.problem().conservation().size() > 0) {
    throw std::invalid_argument(fmt::format(
        "basins: {} conserves a total, so its attractors change from one start to the next", model.name()));
  }
  Result result = cycles_within(dynamics.problem(), model, options);
  result.analysis = "portrait";
  std::vector<Vector> starts;
  std::ranges::transform(result.settings.from, std::back_inserter(starts), state_of);
  fit_box(plot_box, dynamics, result, starts);
  result.settings.box = drawn_first(plot_box);
  if (picture.until) {
    result.settings.options.push_back({"until", *picture.until});
  }

  const KnownLimitSets known(result, plot_box.widths());
  if (plot_box.states() == 2) {
    result.branches.push_back(flow(dynamics, plot_box));
    for (const Index state : plot_box.pair) {
      append(result.branches, nullclines(dynamics, plot_box, state));
    }
  } else {
    result.search.emplace_back("The portrait is a projection, so it has no nullclines and no flow.");
  }
  for (const Vector& start : starts) {
    append(result.branches, trajectory(dynamics, plot_box, known, start, picture.until));
  }
  append(result.branches, separatrices(dynamics, plot_box, known));
  if (picture.basins) {
    Basins basins = find_basins(dynamics, plot_box, known, starts.front(), picture.grid);
    append(result.branches, std::move(basins.outlines));
    result.columns = std::move(basins.shares);
    result.settings.options.push_back({"grid", static_cast<double>(picture.grid)});
    result.search.push_back(fmt::format(
        "Basins were sampled on a grid of {0} by {0} cells{1}. A part thinner than a cell can be missed.",
        picture.grid, plot_box.states() == 2 ? "" : ", in the plane through the first start state"));
  }
  close_result(dynamics.problem(), result);
  return result;
}

}  // namespace arcfold
