#pragma once

#include <map>
#include <vector>

#include "analysis/portraits/destinations.hpp"

namespace arcfold::portraits {

/// An orbit, followed step by step. It may leave the box and come back.
class Course {
 public:
  /// Restarts `dynamics`, which serves this course alone from then on.
  Course(Dynamics& dynamics, const PlotBox& plot_box, const State& start, bool backward);

  /// Takes a step. False if there is none to take: the orbit has left the box for good, or cannot be
  /// continued.
  [[nodiscard]] bool advance();

  [[nodiscard]] const State& previous() const { return previous_; }
  [[nodiscard]] bool is_outside() const { return steps_outside_ > 0; }

 private:
  Dynamics& dynamics_;
  const PlotBox& plot_box_;
  State previous_;
  int steps_outside_ = 0;
};

/// Finds where orbits go. It borrows both arguments.
class FateFinder {
 public:
  /// Bands thinner than `resolution`, in widths of the box, need not be told apart.
  FateFinder(Dynamics& dynamics, const Destinations& destinations, double resolution)
      : dynamics_(dynamics), destinations_(destinations), resolution_(resolution) {}

  [[nodiscard]] Fate fate_of(const State& start);

 private:
  /// Adds to `unwound` the equilibria from around which the orbit spirals away.
  Fate follow(const State& start, std::vector<std::size_t>& unwound);

  Dynamics& dynamics_;
  const Destinations& destinations_;
  double resolution_;
  /// For an equilibrium, how many of the orbits that spiralled away from it met each fate.
  std::map<std::size_t, std::map<Fate, int>> escapes_;
};

}  // namespace arcfold::portraits
