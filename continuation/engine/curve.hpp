#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "arcfold/result.hpp"
#include "core/linear/dense.hpp"

namespace arcfold {

/// A point of a curve, with all that is known there.
struct Sample {
  Vector u;         ///< The unknowns.
  Vector tangent;   ///< In the curve's one forward direction.
  Vector frame;     ///< What gives `u` its meaning, such as a mesh.
  Vector row;       ///< The columns of the branch. The first of them, its place, identify the point.
  Vector tests;     ///< Functions that change sign at special points.
  Vector noise;     ///< For each test, the size below which its sign means nothing.
  Vector margins;   ///< The branch ends where one of these falls below zero.
  Vector spectrum;  ///< Real and imaginary parts in turn.
};

void store_spectrum(std::span<const Complex> values, Sample& sample);
[[nodiscard]] Spectrum spectrum_of(const Sample& sample);

/// Steps are lengths in the weighted norm of `Curve::weigh`, and turns are in radians.
struct StepControl {
  double initial = 0.01;
  double min = 1e-11;  ///< Needing less ends the branch.
  double max = 0.025;
  double turn = 0.06;        ///< What a step aims for. Over twice as much is refused.
  double tolerance = 1e-12;  ///< Newton's method stops at a step this small,
  double stagnation = 1e-7;  ///< or at one this small that no longer shrinks.
  double match = 1e-7;       ///< Places this near are the same.
};

/// A system F(u) = 0 with one more unknown than equations: all that the tracer knows of a kind of branch.
class Curve {
 public:
  Curve() = default;
  Curve(const Curve&) = delete;
  Curve& operator=(const Curve&) = delete;
  virtual ~Curve() = default;

  /// `Branch::kind`.
  [[nodiscard]] virtual std::string_view kind() const = 0;
  [[nodiscard]] virtual std::vector<std::string> column_names() const = 0;
  [[nodiscard]] virtual StepControl control() const { return {}; }

  /// Fills the weights of the norm near u: the inverse scales of the unknowns.
  virtual void weigh(const Vector& u, Vector& weights) = 0;

  /// The scales of the leading entries of a row, which are its place.
  [[nodiscard]] virtual Vector place_scale(const Vector& row) const = 0;

  /// Evaluates F and factorises [F_u; normal^T]. False if that is singular or not finite.
  virtual bool linearise(const Vector& u, const Vector& normal) = 0;
  /// Solves F_u step = -F with normal.step = 0.
  virtual void newton_step(Vector& step) = 0;
  /// Solves F_u tangent = 0 with normal.tangent = 1.
  virtual void tangent(Vector& tangent) = 0;

  /// Asked where Newton's steps are small but no longer shrink. That happens at the level of rounding, but
  /// also in a narrow gap between two branches, where there is no solution.
  virtual bool is_solution(const Vector& /*u*/) { return true; }

  /// Fills the rest of a sample from its u and tangent. The last linearisation was there.
  virtual void examine(Sample& sample) = 0;

  /// How many of its eigenvalues or multipliers cannot be told from critical ones. Those that a curve of
  /// special points has by definition do not count.
  [[nodiscard]] virtual Index count_neutral(const Sample& /*sample*/) const { return 0; }

  /// The row as its branch will show it, for the observer.
  [[nodiscard]] virtual const Vector& shown_row(const Sample& sample) { return sample.row; }

  /// Fills at least the place, the margins, and the tests that are not costly.
  virtual void glance(Sample& sample) { examine(sample); }
  /// Whether the test needs all of `examine`. Its zeros are then located only to within its noise.
  [[nodiscard]] virtual bool is_costly(Index /*test*/) const { return false; }
  /// Whether a near miss of zero by this one of the `tests` is worth a search for a pair of zeros.
  [[nodiscard]] virtual bool may_dip(Index /*test*/, const double* /*tests*/) const { return true; }

  /// Why the branch ends where margin k reaches zero. It may move the row exactly onto the bound.
  virtual BranchEnd reach_margin(Index k, Sample& sample) const = 0;

  /// Whether u is an orbit on a mesh, which the equations fix only up to a shift in time.
  [[nodiscard]] virtual bool has_free_phase() const { return false; }
  /// Takes that shift out of a change of the point that was linearised last.
  virtual void remove_phase(Vector& /*change*/) const {}
  /// Takes up the sample's frame, for work near it. With `adapt`, chooses the best frame for it instead.
  virtual void enter(const Sample& /*sample*/, bool /*adapt*/) {}
  /// Rewrites u and the tangent in the present frame.
  virtual void express(Sample& /*sample*/) {}

  /// Whether the work allowed for the present task is used up.
  [[nodiscard]] virtual bool is_spent() { return false; }
  /// A further condition on a step that has converged.
  virtual bool admits(const Sample& /*from*/, const Sample& /*to*/) { return true; }
  /// The longest step that is safe from a sample, forward if `direction` is 1 and backward if it is -1.
  [[nodiscard]] virtual double step_limit(const Sample& /*sample*/, int /*direction*/) { return infinity; }
  /// An end that no margin shows. Called once after each step.
  virtual std::optional<BranchEnd> ends_at(const Sample& /*from*/, const Sample& /*to*/) {
    return std::nullopt;
  }
  /// Whether the equations have a kink between two samples, where the curve may have a corner.
  [[nodiscard]] virtual bool has_kink_between(const Sample& /*a*/, const Sample& /*b*/) const {
    return false;
  }
};

/// Newton's method onto a curve, within the hyperplane that is normal to the predicted tangent.
class Corrector {
 public:
  explicit Corrector(Curve& curve) : curve_(curve), control_(curve.control()) {}

  /// Sets the norm to the curve's own at u.
  void weigh(const Vector& u) { curve_.weigh(u, weights_); }
  [[nodiscard]] double norm(const Vector& v) const { return v.cwiseProduct(weights_).norm(); }
  [[nodiscard]] double distance(const Vector& a, const Vector& b) const {
    return (a - b).cwiseProduct(weights_).norm();
  }
  [[nodiscard]] double inner(const Vector& a, const Vector& b) const {
    return (a.array() * b.array() * weights_.array().square()).sum();
  }

  /// Corrects sample.u by at most `reach`, across `direction`, and fills a tangent whose component along
  /// `direction` is 1.
  bool correct(Sample& sample, const Vector& direction, double reach);

  /// The same without any correction, for where Newton's method cannot work.
  bool accept(Sample& sample, const Vector& direction);

  /// Whether the last failure was that the equations had no value.
  [[nodiscard]] bool met_undefined() const { return met_undefined_; }
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  void set_normal(const Vector& direction);

  Curve& curve_;
  StepControl control_;
  Vector weights_;
  Vector normal_;
  Vector step_;
  int iterations_ = 0;
  bool met_undefined_ = false;
};

/// The sample on the curve that is near u, with its tangent along `direction`. An empty direction will do
/// where u is a regular point. The curve must be in the frame of u.
[[nodiscard]] std::optional<Sample> sample_near(Curve& curve, const Vector& u, Vector direction = {},
                                                double reach = 0.1);

}  // namespace arcfold
