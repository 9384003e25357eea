#include "continuation/engine/tracer.hpp"

#include <fmt/core.h>

#include "continuation/engine/segment.hpp"

namespace arcfold {
namespace {

/// Follows a curve in one direction. A backward run takes negative steps along the forward tangent, so
/// that tests which depend on orientation keep their sign through the start.
class Run {
 public:
  Run(Curve& curve, const Sample& start, int direction)
      : curve_(curve),
        corrector_(curve),
        control_(curve.control()),
        start_(start),
        start_scale_(curve.place_scale(start.row)),
        here_(start),
        previous_(start),
        direction_(direction),
        step_(control_.initial) {}

  BranchEnd follow(Path& path, Monitor& monitor, long most_steps) {
    for (steps_ = 0; steps_ < most_steps; ++steps_) {
      prepare();
      if (!advance()) {
        return stall();
      }
      const bool is_closed = closes_loop();
      path.push(next_);
      if (is_closed) {
        return {"loop"};
      }
      if (auto end = reached_end()) {
        return *end;
      }
      if (const Vector& row = curve_.shown_row(next_);
          !monitor.proceed(curve_.kind(), {row.data(), static_cast<std::size_t>(row.size())})) {
        return {"interrupted"};
      }
      if (curve_.is_spent()) {
        return {"limit", "it has used its share of the effort allowed for cycles (--effort)"};
      }
      std::swap(previous_, here_);
      std::swap(here_, next_);
    }
    return {"limit", fmt::format("the budget of {} steps ran out", most_steps)};
  }

  [[nodiscard]] bool stalled_near_bound() const { return stalled_near_bound_; }

 private:
  /// Fits the cubic u + s t + s^2 bend + s^3 twist to the last two samples and their tangents, and brings it
  /// into the best frame for the next step.
  void prepare() {
    if (steps_ == 0) {
      curve_.enter(here_, false);
      curve_.express(here_);
      previous_ = here_;
    }
    corrector_.weigh(here_.u);
    here_.tangent *= 1 / corrector_.norm(here_.tangent);
    previous_.tangent *= 1 / corrector_.norm(previous_.tangent);
    const double back = -direction_ * corrector_.distance(here_.u, previous_.u);
    const double inverse =
        std::abs(back) > 1e-6 && !curve_.has_kink_between(previous_, here_) ? 1 / back : 0.0;
    Vector& bend = shape_.u;
    Vector& twist = shape_.tangent;
    twist = ((previous_.u - here_.u) * inverse - (previous_.tangent + here_.tangent) / 2) * inverse;
    // What the corrector leaves free would be extrapolated unstably from the positions (Dahlquist's root
    // condition), so the phase follows the tangents alone.
    if (inverse != 0) {
      curve_.remove_phase(twist);
    }
    bend = (previous_.tangent - here_.tangent) * (inverse / 2) + 3 * twist;
    twist *= -2 * inverse;

    shape_.frame = here_.frame;
    curve_.enter(here_, true);
    curve_.express(here_);
    if (curve_.has_free_phase() &&
        (shape_.frame.size() != here_.frame.size() || shape_.frame != here_.frame)) {
      curve_.express(shape_);
      corrector_.weigh(here_.u);
    }
    step_ = std::min({step_, control_.max, curve_.step_limit(here_, direction_)});
  }

  /// Takes the longest step that is accepted, and chooses the next.
  bool advance() {
    for (bool refused = false; step_ >= control_.min; refused = true) {
      const double turn = attempt();
      if (turn <= 2 * control_.turn && curve_.admits(here_, next_)) {
        const double most_growth = refused || corrector_.iterations() > 5 ? 1.0 : 2.0;
        step_ *= std::clamp(control_.turn / (turn + epsilon), 0.5, most_growth);
        return true;
      }
      if (step_ < 1e-7 && turn_corner()) {
        return true;
      }
      // In a new frame the last point lies a little off the curve, and no step is short enough to hide that.
      if (!refused && curve_.has_free_phase()) {
        next_.u = here_.u;
        if (corrector_.correct(next_, here_.tangent, step_)) {
          here_.u = next_.u;
          here_.tangent = next_.tangent / corrector_.norm(next_.tangent);
        }
      }
      step_ *= 0.4;
    }
    return false;
  }

  /// Tries one step, and returns the angle through which it turned, or infinity if it failed.
  double attempt() {
    const double s = direction_ * step_;
    next_.u = here_.u + s * (here_.tangent + s * (shape_.u + s * shape_.tangent));
    if (!corrector_.correct(next_, here_.tangent, step_)) {
      return infinity;
    }
    // A jump to a parallel branch leaves the tangent as it was, but not the chord.
    offset_ = next_.u - here_.u;
    offset_ -= corrector_.inner(offset_, here_.tangent) * here_.tangent;
    const double sideways = std::max(corrector_.norm(offset_) - control_.match, 0.0) / step_;
    const double turn = std::max(corrector_.distance(next_.tangent, here_.tangent), 2 * sideways);
    if (turn <= 2 * control_.turn) {
      curve_.examine(next_);
    }
    return turn;
  }

  /// At a kink the tangent jumps. The new one is that just beyond, pointed away from the kink.
  bool turn_corner() {
    constexpr double stride = 1e-6;
    Sample beyond{.u = here_.u + direction_ * stride * here_.tangent};
    if (!corrector_.accept(beyond, here_.tangent)) {
      return false;
    }
    beyond.tangent /= corrector_.norm(beyond.tangent);
    curve_.examine(beyond);
    if (!curve_.has_kink_between(here_, beyond)) {
      return false;
    }
    const auto gets_past = [&](double side) {
      next_.u = here_.u + side * direction_ * 10 * stride * beyond.tangent;
      if (!corrector_.correct(next_, side * beyond.tangent, 10 * stride)) {
        return false;
      }
      curve_.examine(next_);
      return curve_.has_kink_between(here_, next_);
    };
    at_kink_ = !gets_past(1.0) && !gets_past(-1.0);
    step_ = at_kink_ ? step_ : 100 * stride;
    return !at_kink_;
  }

  /// Whether this step passed the start. If so, the step is cut back to it.
  bool closes_loop() {
    if (steps_ < 6 || !is_near_chord(here_.row.data(), next_.row.data(), start_.row, start_scale_, 0.0)) {
      return false;
    }
    auto same = direction_ > 0 ? find_place(curve_, here_, next_, start_.row)
                               : find_place(curve_, next_, here_, start_.row);
    if (!same) {
      return false;
    }
    // A figure of eight passes its start across the first direction too.
    Sample start = start_;
    curve_.express(start);
    const double cosine = corrector_.inner(start.tangent, same->tangent) / corrector_.norm(start.tangent) /
                          corrector_.norm(same->tangent);
    if (!curve_.has_free_phase() && cosine < 0.99) {
      return false;
    }
    next_ = std::move(*same);
    curve_.examine(next_);
    // The start itself closes the loop best, since no special point can then lie in a gap between the two.
    if (start_.frame.size() == 0 && corrector_.distance(start_.u, next_.u) < control_.match) {
      next_ = start_;
    }
    return true;
  }

  std::optional<BranchEnd> reached_end() {
    if (Index k = 0; next_.margins.minCoeff(&k) < -margin_tolerance) {
      return curve_.reach_margin(k, next_);
    }
    return curve_.ends_at(here_, next_);
  }

  BranchEnd stall() {
    if (Index k = 0;
        here_.margins.minCoeff(&k) < 1e-6 && (steps_ == 0 || here_.margins[k] < previous_.margins[k])) {
      stalled_near_bound_ = here_.margins[k] > margin_tolerance && !corrector_.met_undefined();
      return curve_.reach_margin(k, here_);  // The equations need not make sense beyond a bound.
    }
    if (at_kink_) {
      return {"KINK", "the branch does not go on beyond a kink or jump in the equations"};
    }
    if (corrector_.met_undefined()) {
      return {"undefined", "the equations are undefined or singular just beyond"};
    }
    return {"stalled", fmt::format("step {:.1e} < minimum {:.1e}", step_, control_.min)};
  }

  Curve& curve_;
  Corrector corrector_;
  StepControl control_;
  const Sample& start_;
  Vector start_scale_;
  Sample here_;
  Sample previous_;
  Sample next_;
  Sample shape_;  ///< The bend and the twist, in the places of u and the tangent.
  Vector offset_;
  int direction_;
  double step_;
  long steps_ = 0;
  bool at_kink_ = false;
  bool stalled_near_bound_ = false;
};

}  // namespace

Trace trace(Curve& curve, const Sample& start, Monitor& monitor, long most_steps,
            const std::optional<BranchEnd>& origin) {
  Trace result;
  const auto follow = [&](int direction) {
    Run run(curve, start, direction);
    BranchEnd end = run.follow(result.path, monitor, most_steps);
    result.stalled_near_bound = result.stalled_near_bound || run.stalled_near_bound();
    return end;
  };
  result.path.push(start);
  result.ends[0] = origin ? *origin : follow(-1);
  result.path.reverse();
  const bool is_closed = result.ends[0].reason == "loop";
  result.ends[1] = is_closed ? result.ends[0] : follow(1);
  return result;
}

}  // namespace arcfold
