#include "analysis/portraits/course.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace arcfold::portraits {
namespace {

/// An orbit has left for good once it is this many widths of the box away, or has been out for so many steps.
constexpr double reach = 100;
constexpr int most_steps_outside = 1000;

constexpr int most_steps = 3000;

/// A tight outward spiral can take thousands of turns to unwind. Once so many have, all to one end, the
/// rest are taken to follow.
constexpr int enough_escapes = 30;

/// One round of an equilibrium, and of no other, between two points of the ray to its right.
struct Turn {
  std::size_t centre;
  double before;
  double after;
};

/// Watches a planar orbit circle the equilibria. One turn then decides what thousands would take to show.
class SpiralWatch {
 public:
  SpiralWatch(Dynamics& dynamics, const Destinations& destinations)
      : dynamics_(dynamics),
        destinations_(destinations),
        windings_(dynamics.state().size() == 2 ? destinations.result().equilibria.size() : 0),
        passages_(windings_.size()) {}

  /// Takes note of the last step, which began at `previous`, and returns the turn that it completes.
  std::optional<Turn> observe(const State& previous) {
    crossed_.clear();
    for (std::size_t k = 0; k < windings_.size(); ++k) {
      const int sign = ray_crossing(destinations_.equilibrium(k), previous, dynamics_.state());
      windings_[k] += sign;
      if (sign != 0 && destinations_.result().equilibria[k].kind != "saddle") {
        crossed_.push_back(k);
      }
    }
    std::optional<Turn> turn;
    for (const std::size_t k : crossed_) {
      const bool upwards = previous[1] < dynamics_.state()[1];
      Passage now{crossing(destinations_.equilibrium(k)[1], previous), upwards, windings_};
      now.other_windings[k] = 0;
      const std::optional<Passage> last = std::exchange(passages_[k], now);
      if (last && last->upwards == upwards && last->other_windings == now.other_windings) {
        turn = {k, last->x, now.x};
      }
    }
    return turn;
  }

 private:
  struct Passage {
    double x;
    bool upwards;
    std::vector<int> other_windings;
  };

  /// The first state where the second passed `level`, by the secant method.
  double crossing(double level, State early) {
    double early_time = dynamics_.previous_time();
    double late_time = dynamics_.time();
    State late = dynamics_.state();
    const double enough = 1e-11 * destinations_.plot_box().width(1);
    for (int i = 0; i < 10 && std::abs(late[1] - level) > enough && late[1] != early[1]; ++i) {
      const double time =
          std::clamp(std::lerp(early_time, late_time, (level - early[1]) / (late[1] - early[1])),
                     dynamics_.previous_time(), dynamics_.time());
      early_time = std::exchange(late_time, time);
      early = std::exchange(late, dynamics_.state_at(time));
    }
    return late[0];
  }

  Dynamics& dynamics_;
  const Destinations& destinations_;
  std::vector<int> windings_;  ///< Around each equilibrium.
  std::vector<std::optional<Passage>> passages_;
  std::vector<std::size_t> crossed_;
};

}  // namespace

Course::Course(Dynamics& dynamics, const PlotBox& plot_box, const State& start, bool backward)
    : dynamics_(dynamics), plot_box_(plot_box) {
  dynamics.start(plot_box, start, backward);
}

bool Course::advance() {
  previous_ = dynamics_.state();
  if (is_outside()) {
    const bool negative = plot_box_.nonnegative && std::ranges::min(previous_) < 0;
    const bool settled = steps_outside_ % 16 == 0 && dynamics_.is_at_rest();
    if (negative || settled || steps_outside_ > most_steps_outside || plot_box_.excess(previous_) > reach) {
      return false;
    }
  }
  if (!dynamics_.step()) {
    return false;
  }
  steps_outside_ = plot_box_.excess(dynamics_.state()) > 0 ? steps_outside_ + 1 : 0;
  return true;
}

Fate FateFinder::fate_of(const State& start) {
  std::vector<std::size_t> unwound;
  const Fate fate = follow(start, unwound);
  for (const std::size_t centre : unwound) {
    if (fate.kind != Fate::Kind::undecided) {
      ++escapes_[centre][fate];
    }
  }
  return fate;
}

Fate FateFinder::follow(const State& start, std::vector<std::size_t>& unwound) {
  Course course(dynamics_, destinations_.plot_box(), start, false);
  SpiralWatch spirals(dynamics_, destinations_);
  for (int step = 0; step < most_steps; ++step) {
    if (!course.advance()) {
      return {course.is_outside() ? Fate::Kind::leaves : Fate::Kind::undecided};
    }
    const std::optional<Turn> turn = spirals.observe(course.previous());
    // The distance from a cycle costs more than a step does.
    if (const auto fate =
            turn || step % 8 == 0 ? destinations_.attractor_at(dynamics_.state(), false) : std::nullopt) {
      return *fate;
    }
    if (!turn) {
      continue;
    }
    const double gain = (turn->after - turn->before) / destinations_.plot_box().width(0);
    if (std::abs(gain) < 1e-8) {
      return {};  // It closes up within the error of integration, as around a centre.
    }
    if (const auto fate = destinations_.end_of_spiral(turn->centre, turn->before, turn->after)) {
      return *fate;
    }
    if (gain > 0 && destinations_.is_beyond_cycles(turn->centre, turn->before)) {
      const std::map<Fate, int>& tally = escapes_[turn->centre];
      if (gain < resolution_ && tally.size() == 1 && tally.begin()->second >= enough_escapes) {
        return tally.begin()->first;
      }
      if (std::ranges::count(unwound, turn->centre) == 0) {
        unwound.push_back(turn->centre);
      }
    }
  }
  return {};
}

}  // namespace arcfold::portraits
