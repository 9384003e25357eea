#pragma once

#include "continuation/chaos/tangent_flow.hpp"
#include "results/labels.hpp"

namespace arcfold {

/// Lyapunov exponents as means along an orbit. It borrows the problem.
class ExponentAverage {
 public:
  ExponentAverage(const Problem& problem, const Vector& start, double tolerance);

  /// Follows the orbit for so many further steps, or until the means cover the time `until`. `watch` is
  /// called after each step. Returns whether the orbit goes on.
  bool follow(long steps, double until = infinity, const std::function<void(TangentMotion&)>& watch = {});

  /// Begins with a transient of so many steps, and leaves it out. Only its last part turns the frame into the
  /// directions of growth.
  void pass_transient(long steps);

  /// Leaves all that went before out of the means, and out of the bounds.
  void restart();

  /// The means, largest first, each with twice its standard error. That comes from the spread of the means
  /// over 16 stretches of the orbit, and it is never less than the error of the exponent that should be 0.
  struct Estimate {
    std::vector<double> exponents;
    std::vector<double> errors;
    /// `chaotic`, `quasiperiodic`, `cycle` or `undecided`, by the signs.
    MotionKind verdict = MotionKind::undecided;
  };
  [[nodiscard]] Estimate estimate() const;

  [[nodiscard]] double time() const { return checkpoints_.back().time - checkpoints_.front().time; }
  [[nodiscard]] const Vector& state() const { return motion_->state(); }
  [[nodiscard]] const std::optional<LimitSet>& end() const { return end_; }
  /// What has been seen, as the report of a chaotic attractor.
  [[nodiscard]] ChaoticAttractor report() const;

 private:
  struct Checkpoint {
    double time;
    Vector growth;
  };

  void add_checkpoint();

  const Problem& problem_;
  std::unique_ptr<TangentMotion> motion_;
  std::vector<Checkpoint> checkpoints_;
  long steps_between_checkpoints_ = 32;
  std::optional<LimitSet> end_;
  double coasted_ = 0.0;  ///< The time before the frame was carried along.
  Vector low_;
  Vector high_;
};

/// The position among the exponents of a forced model of the one that belongs to its phase, and is 0.
[[nodiscard]] inline Index phase_exponent(const std::vector<double>& exponents) {
  return std::ranges::min_element(exponents, {}, [](double each) { return std::abs(each); }) -
         exponents.begin();
}

/// The chaotic attractors in the box on which orbits from these states move, each once.
[[nodiscard]] std::vector<ChaoticAttractor> chaotic_attractors(const Problem& problem,
                                                               const std::vector<Vector>& starts);

/// Adds the largest exponent and the maxima of the orbit from the start state, at each of so many values of
/// the varied parameter.
void add_orbit_diagram(const Problem& problem, long points, double until, Result& result);

}  // namespace arcfold
