#include "analysis/portraits/destinations.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace arcfold::portraits {
namespace {

constexpr double catch_radius = 1e-3;

/// Such a point may attract from one side only, so an orbit must come nearer.
constexpr double nonhyperbolic_radius = 1e-4;

double crossing_of(double y, const State& a, const State& b) {
  return std::lerp(a[0], b[0], (y - a[1]) / (b[1] - a[1]));
}

}  // namespace

int ray_crossing(const State& centre, const State& a, const State& b) {
  if ((a[1] < centre[1]) == (b[1] < centre[1]) || crossing_of(centre[1], a, b) <= centre[0]) {
    return 0;
  }
  return a[1] < b[1] ? 1 : -1;
}

Destinations::Destinations(const PlotBox& plot_box, const Result& result)
    : plot_box_(plot_box), result_(result) {
  for (const Equilibrium& equilibrium : result.equilibria) {
    const bool hyperbolic = equilibrium.kind != "nonhyperbolic" && equilibrium.kind != "nonsmooth" &&
                            equilibrium.kind != "undetermined";
    const auto has_sign = [&](double sign) {
      const Spectrum& spectrum = equilibrium.eigenvalues;
      const double size =
          spectrum.empty() ? 0 : std::max(std::abs(spectrum.front()), std::abs(spectrum.back()));
      return std::ranges::any_of(spectrum,
                                 [&](auto z) { return sign * z.real() > (hyperbolic ? 0 : 1e-6 * size); });
    };
    const Site& site =
        equilibria_.emplace_back(Site{.fate = {Fate::Kind::equilibrium, equilibria_.size()},
                                      .points = {state_of(equilibrium.state)},
                                      .attracts = !has_sign(1),
                                      .repels = !has_sign(-1),
                                      .radius = hyperbolic ? catch_radius : nonhyperbolic_radius});
    levels_.push_back({{site.points[0][0], site.fate, site.attracts}});
  }
  for (const Cycle& cycle : result.cycles) {
    cycles_.push_back(
        {.fate = {Fate::Kind::cycle, cycles_.size()},
         .points = states_of(cycle.orbit),
         .attracts = cycle.stable,
         .repels = std::ranges::all_of(cycle.multipliers, [](auto z) { return std::abs(z) > 1; }),
         .radius = catch_radius});
    if (plot_box.states() == 2) {
      add_level(cycles_.back());
    }
  }
  for (std::vector<Site>* sites : {&equilibria_, &cycles_}) {
    for (Site& site : *sites) {
      keep_apart(site);
    }
  }
}

double Destinations::distance(const Site& site, const State& state) const {
  double least = plot_box_.distance(state, site.points.front());
  for (std::size_t i = 1; i < site.points.size(); ++i) {
    least = std::min(least, plot_box_.distance_to_segment(state, site.points[i - 1], site.points[i]));
  }
  return least;
}

bool Destinations::catches(const Site& site, const State& state) const {
  if (site.fate.kind == Fate::Kind::cycle) {
    const Cycle& cycle = result_.cycles[site.fate.position];
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (std::max(cycle.min[i].value - state[i], state[i] - cycle.max[i].value) >
          site.radius * plot_box_.width(i)) {
        return false;
      }
    }
  }
  return distance(site, state) < site.radius;
}

/// A basin may end at any other equilibrium or cycle, so the radius stays well short of those.
void Destinations::keep_apart(Site& site) const {
  constexpr std::size_t samples = 32;
  for (const std::vector<Site>* others : {&equilibria_, &cycles_}) {
    for (const Site& other : *others) {
      const bool has_fewer = site.points.size() < other.points.size();
      const std::vector<State>& points = has_fewer ? site.points : other.points;
      for (std::size_t i = 0; &other != &site && i < points.size(); i += points.size() / samples + 1) {
        site.radius = std::min(site.radius, 0.2 * distance(has_fewer ? other : site, points[i]));
      }
    }
  }
}

/// Only a cycle that surrounds exactly one equilibrium is a level.
void Destinations::add_level(const Site& cycle) {
  std::vector<std::pair<std::size_t, double>> surrounded;
  for (std::size_t k = 0; k < equilibria_.size(); ++k) {
    int winding = 0;
    double nearest = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < cycle.points.size(); ++i) {
      const State& a = cycle.points[i];
      const State& b = cycle.points[(i + 1) % cycle.points.size()];
      if (const int sign = ray_crossing(equilibrium(k), a, b); sign != 0) {
        winding += sign;
        nearest = std::min(nearest, crossing_of(equilibrium(k)[1], a, b));
      }
    }
    if (winding != 0) {
      surrounded.emplace_back(k, nearest);
    }
  }
  if (surrounded.size() == 1) {
    const auto [centre, x] = surrounded.front();
    std::vector<Level>& levels = levels_[centre];
    levels.insert(std::ranges::upper_bound(levels, x, {}, &Level::x), {x, cycle.fate, cycle.attracts});
  }
}

std::optional<Fate> Destinations::attractor_at(const State& state, bool backward) const {
  for (const std::vector<Site>* sites : {&equilibria_, &cycles_}) {
    for (const Site& site : *sites) {
      if ((backward ? site.repels : site.attracts) && catches(site, state)) {
        return site.fate;
      }
    }
  }
  return std::nullopt;
}

std::optional<Fate> Destinations::equilibrium_near(const State& state, double distance) const {
  for (const Site& site : equilibria_) {
    if (plot_box_.distance(state, site.points[0]) <= distance) {
      return site.fate;
    }
  }
  return std::nullopt;
}

std::optional<Fate> Destinations::end_of_spiral(std::size_t centre, double before, double after) const {
  const std::vector<Level>& levels = levels_[centre];
  const auto outer = std::ranges::upper_bound(levels, after, {}, &Level::x);
  if (outer == (after > before ? levels.end() : levels.begin())) {
    return std::nullopt;
  }
  const Level& next = after > before ? *outer : *std::prev(outer);
  return next.attracts ? std::optional(next.fate) : std::nullopt;
}

}  // namespace arcfold::portraits
