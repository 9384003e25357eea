#pragma once

#include <compare>
#include <optional>
#include <vector>

#include "analysis/portraits/dynamics.hpp"

namespace arcfold::portraits {

/// Where an orbit goes.
struct Fate {
  enum class Kind { equilibrium, cycle, leaves, undecided };

  Kind kind = Kind::undecided;
  std::size_t position = 0;  ///< In the result's equilibria or cycles.

  auto operator<=>(const Fate&) const = default;
};

/// The equilibria and cycles of a result, as places at which an orbit can end. It borrows both arguments.
class Destinations {
 public:
  Destinations(const PlotBox& plot_box, const Result& result);

  [[nodiscard]] const PlotBox& plot_box() const { return plot_box_; }
  [[nodiscard]] const Result& result() const { return result_; }
  [[nodiscard]] const State& equilibrium(std::size_t position) const {
    return equilibria_[position].points[0];
  }

  /// The attractor, or in backward time the repeller, that has caught an orbit at this state.
  [[nodiscard]] std::optional<Fate> attractor_at(const State& state, bool backward) const;

  /// The equilibrium of any kind within this distance.
  [[nodiscard]] std::optional<Fate> equilibrium_near(const State& state, double distance) const;

  /// In the plane: where an orbit goes that has circled this equilibrium and no other, and has so moved
  /// from `before` to `after` on the ray to its right. By the Poincaré-Bendixson theorem, that is the next
  /// cycle or equilibrium along the ray.
  [[nodiscard]] std::optional<Fate> end_of_spiral(std::size_t centre, double before, double after) const;

  /// Whether `x` lies beyond all the cycles that surround this equilibrium alone, on the ray to its right.
  [[nodiscard]] bool is_beyond_cycles(std::size_t centre, double x) const {
    return x > levels_[centre].back().x;
  }

 private:
  struct Site {
    Fate fate;
    std::vector<State> points;
    bool attracts;
    bool repels;
    double radius;  ///< Within which it catches an orbit.
  };

  /// Where a site meets the ray of an equilibrium.
  struct Level {
    double x;
    Fate fate;
    bool attracts;
  };

  [[nodiscard]] double distance(const Site& site, const State& state) const;
  [[nodiscard]] bool catches(const Site& site, const State& state) const;
  void keep_apart(Site& site) const;
  void add_level(const Site& cycle);

  const PlotBox& plot_box_;
  const Result& result_;
  std::vector<Site> equilibria_;
  std::vector<Site> cycles_;
  std::vector<std::vector<Level>> levels_;  ///< For each equilibrium, outwards.
};

/// 1 or -1 if the chord from `a` to `b` crosses the ray to the right of `centre` upwards or downwards, else
/// 0.
[[nodiscard]] int ray_crossing(const State& centre, const State& a, const State& b);

}  // namespace arcfold::portraits
