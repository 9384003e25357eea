#pragma once

#include "continuation/collocation/single_cycle.hpp"
#include "continuation/trajectories/trajectory.hpp"

namespace arcfold {

/// A cycle that has been corrected on a coarse mesh.
struct FoundCycle : TransformedOrbit {
  Index unstable = 0;          ///< The number of its multipliers outside the unit circle.
  double growth = 0.0;         ///< The logarithm of the largest.
  std::vector<Vector> points;  ///< Its coordinates at the mesh points.
  Vector widths;               ///< Their ranges, or a small share of the widest for those that hardly move.
};

/// How far, and how carefully, an orbit is followed.
struct Patience {
  long steps = 3000;
  /// Up to this many, until the orbit has lasted for some of the model's slowest times of relaxation.
  long steps_if_slow = 0;
  /// Whether it matters where this very orbit ends. Otherwise any attractor will do that Newton's method
  /// finds from it, and a slow drift is extrapolated in longer jumps.
  bool is_exact = false;
  /// Whether a cycle that collocation cannot compute is to be kept as simulation gives it.
  bool keeps_simulated = false;
};

inline constexpr Patience followed_to_its_end{.steps = 50'000, .steps_if_slow = 1'000'000, .is_exact = true};

/// Where an orbit has ended. The position of a cycle is among those of the finder.
struct Ending : LimitSet {
  Vector state{};  ///< The last.
  Vector mean{};   ///< Over the last stretch.
};

/// Follows orbits to their attractors, and collects the cycles among them. It borrows the problem.
///
/// An orbit is watched in ever longer stretches for returns to a plane across its path. A return near its
/// start goes to Newton's method, without waiting for the orbit to settle. Where the returns drift slowly
/// along a line, the orbit jumps ahead along it, as in projective integration.
class AttractorFinder {
 public:
  /// An orbit that comes very near one of these stable equilibria is taken to end there.
  AttractorFinder(const Problem& problem, std::vector<Vector> stable)
      : problem_(problem), stable_(std::move(stable)) {}

  /// Logs a doubt if the orbit settles on a cycle that cannot be computed. Any other failure is returned.
  [[nodiscard]] Ending follow(const Vector& start, const Patience& patience);

  /// Corrects a guess, adds it unless it is known, and returns its position. One that repels faster than
  /// `most_growth` in a period is refused, with the cause `other_solution`.
  Outcome<std::size_t> add(TransformedOrbit guess, double most_growth = infinity);

  [[nodiscard]] const std::vector<FoundCycle>& cycles() const { return cycles_; }
  /// See `Patience::keeps_simulated`.
  [[nodiscard]] const std::vector<TransformedOrbit>& simulated() const { return simulated_; }

 private:
  class Motion;

  const Problem& problem_;
  std::vector<Vector> stable_;
  std::vector<FoundCycle> cycles_;
  std::vector<TransformedOrbit> simulated_;
};

/// The cycle that the motion from the state u settles on, if it does. A failure to follow it is logged as a
/// doubt.
[[nodiscard]] std::vector<TransformedOrbit> attracting_cycles_from(const Problem& problem, const Vector& u);

}  // namespace arcfold
