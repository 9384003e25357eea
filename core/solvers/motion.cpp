#include "core/solvers/motion.hpp"

#include <algorithm>
#include <deque>
#include <utility>

namespace arcfold {
namespace {

/// Below these sizes the error of a state is no longer held relative to its value.
Vector error_floors(const Vector& start) {
  const auto sizes = start.array().abs();
  const double least = std::min((sizes > 0).select(sizes, 1.0).minCoeff(), 1.0);
  return 1e-4 * (sizes > 0).select(sizes, least);
}

Box box_between(const Vector& a, const Vector& b) {
  Box box;
  for (Index i = 0; i < a.size(); ++i) {
    box.push_back(hull(a[i], b[i]));
  }
  return box;
}

}  // namespace

Motion::Motion(const System& system, const Vector& start, double until, double tolerance, bool time_runs)
    : system_(system),
      until_(until),
      // A smooth pulse whose place depends on a state is seen only if a step ends near it.
      options_{.tolerance = tolerance,
               .max_step = time_runs ? until / 2000 : 0.0,
               .last_input_is_time = time_runs},
      floors_(error_floors(start.head(system.states()))),
      transform_(system, start),
      field_(system.plain()),
      pieces_(system, Pieces::Terms::of_states),
      state_(start),
      peaks_(start.cwiseAbs()) {
  integrator_.emplace(transform_, floors_, options_);
  if (time_runs) {
    stops_.emplace(system, until);
  }
}

void Motion::move_to(double time, Vector u) {
  time_ = time;
  state_ = std::move(u);
  if (options_.last_input_is_time) {
    state_[state_.size() - 1] = time;
  }
  is_fresh_ = true;
}

bool Motion::step() {
  if (time_ >= stop_.beyond) {
    is_fresh_ = is_fresh_ || stop_.time < stop_.beyond;
    stop_ = stops_ ? stops_->after(time_) : TimeStops::Stop{until_, until_};
  }
  if (time_ < stop_.time) {
    return integrate(stop_.time);
  }
  const double gap = stop_.beyond - stop_.time;
  if (gap <= 1e-13 * std::max(stop_.beyond, epsilon * until_)) {
    // The time of the jump is known no better than this, so the states are held while it passes.
    move_to(stop_.beyond, state_);
    return true;
  }
  if (gap > 1e-6 * until_ && !unresolved_) {
    unresolved_ = Interval(stop_.time, stop_.beyond);
  }
  return integrate(stop_.beyond);
}

bool Motion::integrate(double until) {
  // Each further trial ends sooner, or has one more state pinned.
  while (true) {
    if (is_fresh_) {
      integrator_->start(transform_.coordinates(state_), time_);
    }
    is_fresh_ = !integrator_->step(until);
    if (is_fresh_) {
      failure_ = integrator_->failure();
      if (pin_extinct_states()) {
        continue;
      }
      return cross_jump();
    }
    const auto pulse = skipped_pulse();
    if (!pulse) {
      break;
    }
    // The step is taken again, and this time one ends within the pulse.
    until = *pulse;
    stop_ = {until, until};
    is_fresh_ = true;
  }
  const Vector before = std::exchange(state_, transform_.state(integrator_->point()));
  time_ = integrator_->time();
  peaks_ = peaks_.cwiseMax(state_.cwiseAbs());
  if (pieces_.size() == 0) {
    return true;
  }
  Box swept = box_between(before, state_);
  for (Index i = 0; i < system_.states(); ++i) {
    swept[i] = swept[i] + Interval(-100, 100) * (options_.tolerance * (std::abs(state_[i]) + floors_[i]));
  }
  return pieces_.hold(swept) || !is_caught();
}

/// Counts one more step across a jump, or within its error of one. Where the rates push towards a jump from
/// both sides, the equations have no solution beyond, and the integrator crosses it back and forth in steps
/// too short ever to reach the end.
bool Motion::is_caught() {
  constexpr int most_crossings = 1000;
  if (time_ - first_crossing_ > std::min(1e-2 * time_, 1e-6 * until_)) {
    first_crossing_ = time_;
    crossings_ = 0;
  }
  if (++crossings_ > most_crossings) {
    failure_ = "the motion is caught at a jump in the rates, which push towards it from both sides";
  }
  return crossings_ > most_crossings;
}

Vector Motion::state_at(double time) const {
  if (!is_fresh_) {
    return transform_.state(integrator_->point_at(time));
  }
  Vector u = state_;
  if (options_.last_input_is_time) {
    u[u.size() - 1] = time;
  }
  return u;
}

/// A time within the integrator's last step at which a rate lies far outside its values at both ends. It is
/// sought by bisection of the parts of the step in which the states may pass a kink or a jump.
std::optional<double> Motion::skipped_pulse() {
  if (pieces_.size() == 0) {
    return std::nullopt;
  }
  const Interval whole(time_, integrator_->time());
  const auto at = [this](double time) { return transform_.state(integrator_->point_at(time)); };
  const Vector end = at(whole.hi);
  if (pieces_.hold(box_between(state_, end))) {
    return std::nullopt;
  }
  const auto rates_at = [this](const Vector& u) {
    Vector f;
    field_.rates(u, f);
    return f;
  };
  const Vector first = rates_at(state_);
  const Vector last = rates_at(end);
  const Index n = system_.states();
  // The interpolated states err by about the tolerance, and a stiff rate magnifies that.
  Vector moved = end;
  moved.head(n) += 100 * options_.tolerance * (end.head(n).cwiseAbs() + floors_).cwiseProduct(scattered(n));
  const Vector noise =
      pieces_.hold(box_between(end, moved)) ? Vector((rates_at(moved) - last).cwiseAbs()) : Vector::Zero(n);
  const Vector reach = 1.5 * (first - last).cwiseAbs() + noise +
                       100 * options_.tolerance * (end.head(n).cwiseAbs() + floors_) / whole.width();
  std::deque<Interval> pending{whole};
  for (Index trials = std::clamp<Index>(20'000 / pieces_.cost(), 4, 200); trials > 0 && !pending.empty();
       --trials) {
    const Interval span = pending.front();
    pending.pop_front();
    if (span.width() <= 1e-12 * span.hi || pieces_.hold(box_between(at(span.lo), at(span.hi)))) {
      continue;
    }
    if (((rates_at(at(span.mid())) - (first + last) / 2).array().abs() > reach.array()).any()) {
      return span.mid();
    }
    pending.insert(pending.end(), {{span.lo, span.mid()}, {span.mid(), span.hi}});
  }
  return std::nullopt;
}

bool Motion::pin_extinct_states() {
  bool has_pinned = false;
  for (Index i = 0; i < system_.states(); ++i) {
    if (system_.plane(i) == Plane::invariant && !transform_.is_pinned(i) &&
        std::abs(state_[i]) < 100 * options_.tolerance * peaks_[i]) {
      state_[i] = 0.0;
      has_pinned = true;
    }
  }
  if (has_pinned) {
    transform_ = LogTransform(system_, state_);
    integrator_.emplace(transform_, floors_, options_);
  }
  return has_pinned;
}

/// Where a state at rest is set moving by a jump, even a step of one rounding errs by more than the
/// tolerance. The jump is then crossed by the shortest step of Euler's method that gets beyond it.
bool Motion::cross_jump() {
  Vector f;
  field_.rates(state_, f);
  for (double length = epsilon * time_; pieces_.size() > 0 && length < 1e-10 * time_; length *= 2) {
    Vector near = state_;
    Vector far = state_;
    near.head(f.size()) += length * f;
    far.head(f.size()) += 2 * length * f;
    if (options_.last_input_is_time) {
      near[near.size() - 1] += length;
      far[far.size() - 1] += 2 * length;
    }
    if (!far.allFinite() || pieces_.hold(box_between(state_, near)) ||
        !pieces_.hold(box_between(near, far))) {
      continue;
    }
    if (is_caught()) {
      return false;
    }
    move_to(std::min(time_ + length, until_), near);
    return true;
  }
  return false;
}

}  // namespace arcfold
