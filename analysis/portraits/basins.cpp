#include "analysis/portraits/basins.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include "analysis/portraits/course.hpp"
#include "analysis/portraits/outlines.hpp"
#include "support/constants.hpp"

namespace arcfold::portraits {
namespace {

constexpr int halvings = 6;

/// Keeps starts off the sides and the diagonal of the box, which are often invariant and in no basin.
constexpr double inset_across = 1e-6;
constexpr double inset_up = 1.7e-6;

struct Basin {
  Table outline;
  double share = 0;
};

/// Loops are parted by an undefined row. Their areas are signed, so holes count against the share.
void add_loop(Basin& basin, const PlotBox& plot_box, const std::vector<Vertex>& vertices) {
  const auto add_row = [&](double x, double y) {
    basin.outline[0].values.push_back(x);
    basin.outline[1].values.push_back(y);
  };
  if (basin.outline.empty()) {
    basin.outline = {{plot_box.box[plot_box.pair[0]].name}, {plot_box.box[plot_box.pair[1]].name}};
  } else {
    add_row(undefined, undefined);
  }
  for (std::size_t i = 0; i <= vertices.size(); ++i) {
    const Vertex& a = vertices[i % vertices.size()];
    const Vertex& b = vertices[(i + 1) % vertices.size()];
    const State state = plot_box.at(State(plot_box.states()), a.across, a.up);
    add_row(state[plot_box.pair[0]], state[plot_box.pair[1]]);
    basin.share += i < vertices.size() ? (a.across * b.up - b.across * a.up) / 2 : 0.0;
  }
}

}  // namespace

Basins find_basins(Dynamics& dynamics, const Destinations& destinations, const State& base, int cells) {
  const PlotBox& plot_box = destinations.plot_box();
  FateFinder finder(dynamics, destinations, 0.25 / cells);
  std::vector<Fate> fates;
  const auto label_at = [&](double across, double up) {
    const State start =
        plot_box.at(base, std::clamp(across, inset_across, 1 - inset_across) + inset_across / 2,
                    std::clamp(up, inset_up, 1 - inset_up));
    const Fate fate = dynamics.proceed() ? finder.fate_of(start) : Fate{};
    if (std::ranges::count(fates, fate) == 0) {
      fates.push_back(fate);
    }
    return static_cast<int>(std::ranges::find(fates, fate) - fates.begin());
  };
  std::map<Fate, Basin> basins;
  for (const Loop& loop : outlines(label_at, cells, halvings)) {
    add_loop(basins[fates[loop.label]], plot_box, loop.vertices);
  }
  if (!dynamics.proceed()) {
    return {};
  }

  Basins found{.shares = {{"equilibrium"}, {"cycle"}, {"leaves"}, {"share"}}};
  for (auto& [fate, basin] : basins) {
    const auto position = static_cast<double>(fate.position);
    found.shares[0].values.push_back(fate.kind == Fate::Kind::equilibrium ? position : undefined);
    found.shares[1].values.push_back(fate.kind == Fate::Kind::cycle ? position : undefined);
    found.shares[2].values.push_back(fate.kind == Fate::Kind::leaves ? 1 : 0);
    found.shares[3].values.push_back(basin.share);
    found.outlines.push_back({.kind = "basin",
                              .ends = {BranchEnd{"loop"}, BranchEnd{"loop"}},
                              .columns = std::move(basin.outline)});
  }
  return found;
}

}  // namespace arcfold::portraits
