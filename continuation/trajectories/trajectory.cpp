#include "continuation/trajectories/trajectory.hpp"

#include <utility>

namespace arcfold {

using Kind = LimitSet::Kind;

/// A state that is smaller than this, beside its scale, is about to reach its invariant plane.
constexpr double vanishing_size = 1e-10;

TrajectoryOptions search_options(const Problem& problem, const Vector& u, double tolerance, double step_cost,
                                 bool backward) {
  const Index n = problem.states();
  const auto lower = problem.lower().head(n).array();
  const auto upper = problem.upper().head(n).array();
  const auto typical = problem.typical().head(n).array();
  const Eigen::ArrayXd slack = (upper - lower).isFinite().select(upper - lower, 0.0);
  return {.integrator = {.tolerance = tolerance, .least_stiff_tolerance = 1e-10, .backward = backward},
          .scales = problem.scale(u),
          .lower = lower,
          .upper = upper,
          .least = (lower - typical).max(-1e6 * typical) - slack,
          .most = (upper + typical).min(1e6 * typical) + slack,
          .ends_at_underflow = true,
          .step_cost = step_cost};
}

Trajectory::Trajectory(const System& system, Monitor& monitor, TrajectoryOptions options)
    : monitor_(monitor),
      options_(std::move(options)),
      integrator_(system, options_.scales, options_.integrator),
      n_(system.states()),
      is_smooth_(system.is_smooth()),
      rooted_(positions_where(n_, [&](Index i) { return system.plane(i) == Plane::invariant; })) {}

void Trajectory::start(const Vector& u) {
  integrator_.start(u);
  steps_ = steps_outside_ = 0;
  stretch_start_ = window_start_ = integrator_.coordinates().head(n_);
  stretch_time_ = window_time_ = wander_ = 0.0;
  last_velocity_.resize(0);
}

std::optional<LimitSet> Trajectory::advance() {
  // The steps of a small model cost less than asking does.
  if (steps_++ % std::max<Index>(256 / n_, 1) == 0 && !monitor_.proceed(options_.stage)) {
    return failed_orbit({Cause::stopped});
  }
  if (options_.step_cost > 0) {
    if (!monitor_.has_budget()) {
      return failed_orbit({Cause::out_of_effort});
    }
    monitor_.spend(options_.step_cost);
  }
  if (integrator_.time() >= options_.integrator.until) {
    return LimitSet{};
  }
  if (const Outcome<> taken = integrator_.step(); !taken) {
    return end_of_failed_step(taken.failure());
  }
  // A root takes a state to its invariant plane in finite time, and the last step may end just beyond it.
  Vector on_planes;
  for (const Index i : rooted_) {
    if (state()[i] < 0 && state()[i] > -vanishing_size * options_.scales[i]) {
      on_planes = on_planes.size() > 0 ? on_planes : state();
      on_planes[i] = 0.0;
    }
  }
  const auto x = (on_planes.size() > 0 ? on_planes : state()).head(n_).array();
  const bool is_inside = (x >= options_.lower.array() && x <= options_.upper.array()).all();
  steps_outside_ = is_inside ? 0 : steps_outside_ + 1;
  // A prey with a weak Allee effect recovers so slowly that its predator falls below any double, and yet
  // comes back. In the plane it costs few steps to wait for that, since the motion along an axis has no
  // cycle.
  const double least_logarithm = n_ == 2 ? least_logarithm_on_cycle : -700.0;
  for (Index i = 0; i < n_; ++i) {
    if ((options_.nonnegative && x[i] < 0) ||
        (options_.ends_at_underflow && integrator_.coordinates()[i] < least_logarithm &&
         integrator_.transform().is_logarithmic(i))) {
      return LimitSet{Kind::falls_through_zero, i};
    }
  }
  // Steps as short as this close in on a singularity, unless a root is taking a state to its invariant plane.
  const auto is_vanishing = [&](Index i) {
    return state()[i] != 0 && std::abs(state()[i]) < vanishing_size * options_.scales[i];
  };
  const bool stalls = integrator_.time() - integrator_.previous_time() < 1e-12 * integrator_.time() &&
                      std::ranges::none_of(rooted_, is_vanishing);
  if (steps_outside_ > options_.most_steps_outside || (stalls && !is_inside && is_singular_ahead()) ||
      (x < options_.least.array() || x > options_.most.array()).any()) {
    return LimitSet{Kind::leaves};
  }
  if (is_stuck() && is_singular_ahead()) {
    return LimitSet{is_inside ? Kind::singularity : Kind::leaves};
  }
  if (is_at_rest()) {
    return LimitSet{is_inside ? Kind::equilibrium : Kind::leaves};
  }
  return std::nullopt;
}

LimitSet Trajectory::end_of_failed_step(const Failure& failure) {
  if (is_outside()) {
    return {Kind::leaves};
  }
  if (failure.cause == Cause::not_finite || (failure.cause == Cause::step_too_small && is_singular_ahead())) {
    return {Kind::singularity};
  }
  return failed_orbit(failure);
}

/// The steps fall to nothing at a singularity, but also in a jump between two states that is too fast for the
/// clock. The speed along the direction of motion tells which. In a blow-up it stays positive, and beyond an
/// edge of the domain it has no value. At a pole it changes sign without falling. Where a jump ends, it
/// passes through zero.
bool Trajectory::is_singular_ahead() {
  const Vector& u = integrator_.coordinates();
  const Vector sizes = u.head(n_).cwiseAbs() + integrator_.scales();
  const Vector heading = integrator_.rates(u).cwiseQuotient(sizes).stableNormalized();
  const auto speed_at = [&](double distance) {
    Vector ahead = u;
    ahead.head(n_) += distance * heading.cwiseProduct(sizes);
    return integrator_.rates(ahead).cwiseQuotient(sizes).dot(heading);
  };
  double near = 0.0;
  double far = 1e-4;
  while (far < 1e3 && speed_at(far) > 0) {
    near = std::exchange(far, 2 * far);
  }
  if (near == 0 || far >= 1e3 || !std::isfinite(speed_at(far))) {
    return true;
  }
  for (int halving = 0; halving < 20; ++halving) {
    const double middle = (near + far) / 2;
    (speed_at(middle) > 0 ? near : far) = middle;
  }
  return speed_at(near) > speed_at(0.0) / 2;
}

/// Whether a thousand steps have hardly moved the time or the states. Beside a pole, the rounding of the
/// rates can hold the steps there without any of them failing. At a jump, the integrator reports it.
bool Trajectory::is_stuck() {
  if (steps_ % 1000 != 0 || !is_smooth_) {
    return false;
  }
  const auto now = integrator_.coordinates().head(n_);
  const double time = integrator_.time();
  const Vector moves = (now - std::exchange(stretch_start_, now)).cwiseAbs();
  const double move = moves.cwiseQuotient(now.cwiseAbs() + integrator_.scales()).maxCoeff();
  // An orbit that starts on the edge of the domain is held from its first step, when no time has passed to
  // compare with.
  const double elapsed = time - std::exchange(stretch_time_, time);
  return (elapsed < 1e-5 * time && move < 1e-4) || (elapsed < 1e-3 * time && move < 1e-12);
}

/// The orbit is at rest if it has moved by no more than the errors of integration in two windows. Short steps
/// can hide a motion, so time must have passed, and no state may go on at an even speed. An orbit that
/// lingers exponentially near an invariant plane is not at rest, since its logarithm moves.
bool Trajectory::is_at_rest() {
  constexpr long window = 16;
  const auto now = integrator_.coordinates().head(n_);
  const auto sizes = now.cwiseAbs() + integrator_.scales();
  wander_ = std::max(wander_, (now - window_start_).cwiseQuotient(sizes).lpNorm<Eigen::Infinity>());
  if (steps_ % window != 0) {
    return false;
  }
  const double time = integrator_.time();
  const bool is_still = wander_ < 100 * integrator_.tolerance() && time - window_time_ > 1e-6 * time;
  Vector velocity;
  if (is_still) {
    // Explicit steps of a stiff problem can be too short to move a slow state by one rounding.
    velocity = integrator_.is_stiff() ? Vector((now - window_start_) / (time - window_time_))
                                      : integrator_.rates(integrator_.coordinates());
  }
  const bool rests = is_still && last_velocity_.size() > 0 &&
                     !((velocity - last_velocity_).array().abs() < 0.01 * velocity.array().abs()).any();
  last_velocity_ = std::move(velocity);
  window_start_ = now;
  window_time_ = time;
  wander_ = 0.0;
  return rests;
}

}  // namespace arcfold
