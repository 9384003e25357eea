// How the integrator passes the jumps and pulses that depend on the states, and extinction in finite time.

#include <algorithm>
#include <deque>

#include "core/solvers/ode.hpp"

namespace arcfold {
namespace {

Box box_between(const Vector& a, const Vector& b) {
  Box box;
  for (Index i = 0; i < a.size(); ++i) {
    box.push_back(hull(a[i], b[i]));
  }
  return box;
}

}  // namespace

/// Generous bounds on the errors that a step leaves in the states.
Vector Integrator::state_errors(const Vector& u) const {
  return 100 * tolerance_ * (u.head(ode_->n).cwiseAbs() + state_scales_.head(ode_->n));
}

/// Counts the last step if it crossed a jump, or came within its error of one.
Outcome<> Integrator::check_passage(const Vector& before) {
  if (pieces_.size() == 0) {
    return success;
  }
  Box swept = box_between(before, state_);
  const Vector errors = state_errors(state_);
  for (Index i = 0; i < ode_->n; ++i) {
    // A state that is integrated as its logarithm, or pinned, has no error that reaches across zero.
    const bool is_relative = transform().is_logarithmic(i) || transform().is_pinned(i);
    swept[i] =
        swept[i] + Interval(-1, 1) * (is_relative ? 100 * tolerance_ * std::abs(state_[i]) : errors[i]);
  }
  return pieces_.hold(swept) ? success : count_crossing();
}

/// Where the rates push towards a jump from both sides, the equations have no solution beyond, and the
/// integrator crosses it back and forth in steps too short ever to reach the end.
Outcome<> Integrator::count_crossing() {
  constexpr int most_crossings = 1000;
  if (time_ - first_crossing_ > std::min(1e-2 * time_, 1e-6 * options_.until)) {
    first_crossing_ = time_;
    crossings_ = 0;
  }
  if (++crossings_ > most_crossings) {
    return Failure{Cause::diverged,
                   "the motion is caught at a jump in the rates, which push towards it from both sides"};
  }
  return success;
}

/// A time within the stepper's last step at which a rate lies far outside its values at both ends. It is
/// sought by bisection of the parts of the step in which the states may pass a kink or a jump.
std::optional<double> Integrator::skipped_pulse() {
  if (pieces_.size() == 0 || !options_.seeks_pulses) {
    return std::nullopt;
  }
  const Vector end = transform().state(stepper().point);
  if (pieces_.hold(box_between(state_, end))) {
    return std::nullopt;
  }
  const Interval whole(time_, stepper().time);
  const auto at = [this](double time) { return transform().state(stepper().point_at(time)); };
  Field<double> field(system_.plain());
  const auto rates_at = [&field](const Vector& u) {
    Vector f;
    field.rates(u, f);
    return f;
  };
  const Vector first = rates_at(state_);
  const Vector last = rates_at(end);
  const Index n = ode_->n;
  // The interpolated states err by about the tolerance, and a stiff rate magnifies that.
  Vector moved = end;
  moved.head(n) += state_errors(end).cwiseProduct(scattered(n));
  const Vector noise =
      pieces_.hold(box_between(end, moved)) ? Vector((rates_at(moved) - last).cwiseAbs()) : Vector::Zero(n);
  const Vector reach = 1.5 * (first - last).cwiseAbs() + noise + state_errors(end) / whole.width();
  struct Part {
    Interval span;
    Vector from;
    Vector to;
  };
  std::deque<Part> pending{{whole, state_, end}};
  for (Index trials = std::clamp<Index>(20'000 / pieces_.cost(), 4, 200); trials > 0 && !pending.empty();
       --trials, pending.pop_front()) {
    const auto& [span, from, to] = pending.front();
    if (span.width() <= 1e-12 * span.hi || pieces_.hold(box_between(from, to))) {
      continue;
    }
    const Vector middle = at(span.mid());
    if (((rates_at(middle) - (first + last) / 2).array().abs() > reach.array()).any()) {
      return span.mid();
    }
    pending.push_back({{span.lo, span.mid()}, from, middle});
    pending.push_back({{span.mid(), span.hi}, middle, to});
  }
  return std::nullopt;
}

bool Integrator::pin_extinct_states() {
  Vector u = state_;
  bool has_pinned = false;
  for (Index i = 0; i < ode_->n; ++i) {
    if (system_.plane(i) == Plane::invariant && !transform().is_pinned(i) &&
        std::abs(u[i]) < 100 * tolerance_ * std::max(peaks_[i], state_scales_[i])) {
      u[i] = 0.0;
      has_pinned = true;
    }
  }
  if (has_pinned) {
    move_to(time_, u);
  }
  return has_pinned;
}

/// Where a state at rest is set moving by a jump, even a step of one rounding errs by more than the
/// tolerance. The jump is then crossed by the shortest step of Euler's method that gets beyond it. If there
/// is no such jump, the failure stands.
Outcome<> Integrator::cross_jump(const Failure& failure) {
  Vector f;
  Field<double>(system_.plain()).rates(state_, f);
  const auto after = [&](double length) {
    Vector u = state_;
    u.head(f.size()) += (options_.backward ? -length : length) * f;
    ode_->set_time(u, time_ + length);
    return u;
  };
  for (double length = epsilon * time_; pieces_.size() > 0 && length < 1e-10 * time_; length *= 2) {
    const Vector near = after(length);
    const Vector far = after(2 * length);
    if (far.allFinite() && !pieces_.hold(box_between(state_, near)) && pieces_.hold(box_between(near, far))) {
      move_to(std::min(time_ + length, options_.until), near);
      return count_crossing();
    }
  }
  return failure;
}

}  // namespace arcfold
