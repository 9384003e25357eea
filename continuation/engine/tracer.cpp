#include "continuation/engine/tracer.hpp"

#include <fmt/format.h>

#include "continuation/engine/corrector.hpp"
#include "continuation/engine/segment.hpp"
#include "continuation/engine/user_points.hpp"

namespace arcfold {
namespace {

StepControl for_tracing(StepControl control, const Options& options) {
  // The corrector lengthens a step by less than a hundredth.
  control.max = std::min(control.max, 0.99 * options.largest_step);
  control.min = std::min(control.min, control.max / 100);
  control.tolerance = control.tracing_tolerance;
  return control;
}

/// Follows a curve in one direction. A backward run takes negative steps along the forward tangent, so
/// that tests which depend on orientation keep their sign through the start.
class Run {
 public:
  Run(Curve& curve, const StepControl& control, const Sample& start, int direction)
      : curve_(curve),
        control_(for_tracing(control, curve.problem().options())),
        corrector_(curve, control_, start),
        rule_(curve.new_rule(direction, corrector_.weights())),
        start_(start),
        start_scale_(curve.place_scale(start.place)),
        here_(start),
        previous_(start),
        direction_(direction),
        step_(control.initial),
        least_tolerance_(std::min(control.tolerance, control.tracing_tolerance)),
        stops_(curve, true) {}

  std::optional<End> step(Trace& trace) {
    if (steps_ == control_.most_steps) {
      return End{EndReason::limit, fmt::format("the budget of {} steps ran out", control_.most_steps)};
    }
    fit_predictor();
    if (const auto advanced = advance(); !advanced) {
      return stall(advanced.failure(), trace);
    }
    const bool is_closed = closes_loop();
    trace.path.push(next_);
    if (passes_stop()) {
      // `UserPoints::find` cuts the branch at the stop, and then replaces this end.
      return End{EndReason::stalled, "it has passed a stop, which could not be located"};
    }
    if (is_closed) {
      return End{EndReason::loop};
    }
    if (Index k = 0; next_.margins.minCoeff(&k) < -tolerance::on_bound) {
      return curve_.end_at_margin(k, next_);
    }
    if (auto end = rule_->end_after(here_, next_)) {
      return end;
    }
    if (!proceed()) {
      return End{EndReason::interrupted};
    }
    if (curve_.is_out_of_effort()) {
      return End{.reason = EndReason::limit,
                 .detail = "it has used its share of the effort allowed for cycles",
                 .is_out_of_effort = true};
    }
    std::swap(previous_, here_);
    std::swap(here_, next_);
    ++steps_;
    return std::nullopt;
  }

 private:
  bool passes_stop() {
    if (stops_.is_empty()) {
      return false;
    }
    linearisation_ = nullptr;
    const auto began = steps_ == 0 ? std::optional<Index>(direction_ > 0 ? 0 : 1) : std::nullopt;
    return direction_ > 0 ? stops_.lies_between(here_, next_, began)
                          : stops_.lies_between(next_, here_, began);
  }

  /// Shows the observer the new row, and asks whether to go on.
  bool proceed() {
    Monitor& monitor = curve_.problem().monitor();
    if (monitor.has_observer()) {
      curve_.write_row(next_, row_);
      row_.push_back(next_.modes.is_known ? static_cast<double>(next_.modes.unstable) : undefined);
    }
    return monitor.proceed(curve_.kind(), row_);
  }

  /// Fits the cubic u + s t + s^2 c2 + s^3 c3 to the last two samples and their tangents, and brings it onto
  /// the best mesh for the next step.
  void fit_predictor() {
    corrector_.weigh(here_);
    here_.tangent *= 1 / corrector_.norm(here_.tangent);
    previous_.tangent *= 1 / corrector_.norm(previous_.tangent);
    const double back = -direction_ * corrector_.distance(here_.u, previous_.u);
    const double inverse =
        std::abs(back) > 1e-6 && !curve_.has_kink_between(previous_.tests, here_.tests) ? 1 / back : 0.0;
    c3_ = ((previous_.u - here_.u) * inverse - (previous_.tangent + here_.tangent) / 2) * inverse;
    // What the corrector leaves free would be extrapolated unstably from the positions (Dahlquist's root
    // condition), so it follows the tangents alone. Without the last step's factors that part is not known.
    if (inverse != 0 && linearisation_ != nullptr) {
      linearisation_->remove_free_part(c3_);
    } else if (curve_.has_free_phase()) {
      c3_.setZero();
    }
    c2_ = (previous_.tangent - here_.tangent) * (inverse / 2) + 3 * c3_;
    c3_ *= -2 * inverse;
    if (const auto mesh = rule_->better_mesh(here_)) {
      const Sample before{.u = here_.u, .mesh = here_.mesh};
      curve_.transfer(here_, {.mesh = *mesh});
      // The coefficients are changes of u, as a tangent is.

      for (Vector* const term : {&c2_, &c3_}) {
        if (curve_.has_free_phase()) {
          Sample with_term{.u = before.u, .tangent = std::move(*term), .mesh = before.mesh};
          curve_.transfer(with_term, here_);
          *term = std::move(with_term.tangent);
        }
      }
      corrector_.weigh(here_);
      // The norm is another where a mesh begins or ceases to move, and so is the shape of the curve.
      if (const double length = corrector_.norm(here_.tangent); std::abs(length - 1) > 0.02) {
        here_.tangent /= length;
        c2_.setZero();
        c3_.setZero();
      }
    }
    next_.mesh = here_.mesh;
    step_ = std::min({step_, control_.max, rule_->longest_step(here_)});
  }

  Outcome<Linearisation*> correct_next(const Vector& direction, double reach) {
    auto linear = corrector_.correct(next_, direction, reach);
    linearisation_ = linear ? *linear : nullptr;
    if (linear) {
      linearisation_->steer(next_.tangent, direction_);
    }
    return linear;
  }

  /// Where a spike is added to a cycle, its family turns round many times within a short distance. Short
  /// steps are safe from other branches, so they may turn further.
  [[nodiscard]] double target_angle() const {
    return control_.target_angle *
           (curve_.has_free_phase() ? std::clamp(std::sqrt(control_.max / step_), 1.0, 3.0) : 1.0);
  }

  /// Takes the longest step that is accepted, and chooses the length of the next.
  Outcome<> advance() {
    Failure failure{Cause::step_too_small};
    for (bool refused = false; step_ >= control_.min; refused = true) {
      const auto angle = attempt();
      if (angle && rule_->admits(here_, next_)) {
        const double most_growth = refused || corrector_.iterations() > 5 ? 1.0 : 2.0;
        step_ *= std::clamp(target_angle() / (*angle + epsilon), 0.5, most_growth);
        return success;
      }
      failure = angle ? Failure{Cause::other_solution} : angle.failure();
      if (step_ < curve_.problem().noise().of_slopes(1e-7) && turn_corner()) {
        return success;
      }
      if (curve_.problem().monitor().is_overdue()) {
        return Failure{Cause::stopped};
      }
      // On a new mesh the last point lies a little off the curve, and no step is short enough to hide that.
      if (!refused && curve_.has_free_phase()) {
        next_.u = here_.u;
        if (correct_next(here_.tangent, step_)) {
          here_.u = next_.u;
          here_.tangent = next_.tangent / corrector_.norm(next_.tangent);
        }
      }
      step_ *= 0.4;
    }
    return leap_over_corner() ? Outcome(success) : failure;
  }

  /// Tries one step, and returns the angle through which it turned.
  Outcome<double> attempt() {
    // The predictor divides the errors of the last points by their distance, so short steps need more digits.
    corrector_.set_tolerance(std::clamp(3e-5 * step_, least_tolerance_, control_.tracing_tolerance));
    const double s = direction_ * step_;
    next_.u = here_.u + s * (here_.tangent + s * (c2_ + s * c3_));
    if (const auto linear = correct_next(here_.tangent, step_); !linear) {
      return linear.failure();
    }
    // A jump to a parallel branch leaves the tangent as it was, but not the chord.
    offset_ = next_.u - here_.u;
    offset_ -= corrector_.inner(offset_, here_.tangent) * here_.tangent;
    const double sideways = std::max(corrector_.norm(offset_) - control_.match, 0.0) / step_;
    const double angle = std::max(corrector_.distance(next_.tangent, here_.tangent), 2 * sideways);
    if (!(angle <= 2 * target_angle())) {
      return Failure{Cause::step_too_small};
    }
    linearisation_->evaluate(next_, Detail::full);
    return angle;
  }

  /// Where a point of the mesh passes a kink, the curve of discrete orbits has a corner that no step is short
  /// enough to round. So a longer step is tried along the tangent beyond it, to whichever side does not lead
  /// back.
  bool leap_over_corner() {
    if (!curve_.has_free_phase() || curve_.problem().system().is_smooth()) {
      return false;
    }
    for (const double length : {1e-5, 1e-4, 1e-3, 4e-3}) {
      Sample beyond{.u = here_.u + direction_ * length * here_.tangent, .mesh = here_.mesh};
      if (length > control_.max || !corrector_.find_tangent(beyond, here_.tangent)) {
        continue;
      }
      beyond.tangent /= corrector_.norm(beyond.tangent);
      for (const double side : {1.0, -1.0}) {
        next_.u = here_.u + side * direction_ * length * beyond.tangent;
        if (correct_next(side * beyond.tangent, 3 * length) &&
            corrector_.inner(next_.tangent, here_.tangent) > -0.995 * corrector_.norm(next_.tangent)) {
          linearisation_->evaluate(next_, Detail::full);
          step_ = length;
          return true;
        }
      }
    }
    return false;
  }

  /// At a kink the tangent jumps. The new one is that just beyond, pointed away from the kink. Returns
  /// whether there is a kink here and the step has passed it.
  bool turn_corner() {
    const double stride = std::max(1e-6, 3 * curve_.problem().noise().of_slopes());
    Sample beyond{.u = here_.u + direction_ * stride * here_.tangent, .mesh = here_.mesh};
    const auto linear = corrector_.find_tangent(beyond, here_.tangent);
    if (!linear) {
      return false;
    }
    beyond.tangent /= corrector_.norm(beyond.tangent);
    (*linear)->evaluate(beyond, Detail::cheap);
    if (!curve_.has_kink_between(here_.tests, beyond.tests)) {
      return false;
    }
    const auto gets_past = [&](double side) {
      next_.u = here_.u + side * direction_ * 10 * stride * beyond.tangent;
      if (!correct_next(side * beyond.tangent, 10 * stride)) {
        return false;
      }
      linearisation_->evaluate(next_, Detail::full);
      return curve_.has_kink_between(here_.tests, next_.tests) && rule_->admits(here_, next_);
    };
    at_kink_ = !gets_past(1.0) && !gets_past(-1.0);
    step_ = at_kink_ ? step_ : 100 * stride;
    return !at_kink_;
  }

  /// Whether this step passed the start. If so, the step is cut back to it.
  bool closes_loop() {
    if (steps_ < 6 ||
        !is_near_chord(here_.place.data(), next_.place.data(), start_.place, start_scale_, 0.0)) {
      return false;
    }
    linearisation_ = nullptr;
    auto same = direction_ > 0 ? find_place(curve_, here_, next_, start_.place, Detail::full)
                               : find_place(curve_, next_, here_, start_.place, Detail::full);
    if (!same) {
      return false;
    }
    if (!curve_.has_free_phase()) {
      // A figure of eight passes its start across the first direction too.
      Sample start = start_;
      curve_.transfer(start, *same);
      if (corrector_.inner(start.tangent, same->tangent) <
          0.99 * corrector_.norm(start.tangent) * corrector_.norm(same->tangent)) {
        return false;
      }
    }
    // The start itself closes the loop best, since no special point can then lie in a gap between the two.
    const bool is_start = start_.mesh.size() == 0 && corrector_.distance(start_.u, same->u) < control_.match;
    next_ = is_start ? start_ : *same;
    return true;
  }

  End stall(const Failure& failure, Trace& trace) {
    if (failure.cause == Cause::stopped) {
      return {EndReason::interrupted};
    }
    const bool is_undefined = failure.cause == Cause::not_finite || failure.cause == Cause::singular;
    // The extension of a callback has no value beyond a bound on which it has none, so that is a usual end. A
    // face along which the branch runs must not hide it.
    Vector margins = here_.margins;
    if (curve_.problem().is_callback() && steps_ > 0) {
      margins = (margins.array() < previous_.margins.array()).select(margins, 1.0);
    }
    if (Index k = 0;
        margins.minCoeff(&k) < 1e-6 && (steps_ == 0 || here_.margins[k] < previous_.margins[k])) {
      trace.stalled_near_bound =
          trace.stalled_near_bound || (here_.margins[k] > tolerance::on_bound && !is_undefined);
      return curve_.end_at_margin(k, here_);  // The equations need not make sense beyond a bound.
    }
    if (at_kink_) {
      return End::at(PointType::kink, "the branch does not go on beyond a kink or jump in the equations");
    }
    if (is_undefined) {
      return {EndReason::undefined_beyond, "the equations are undefined or singular just beyond"};
    }
    return {EndReason::stalled,
            fmt::format("step {:.1e} < minimum {:.1e}: {}", step_, control_.min, failure.reason())};
  }

  Curve& curve_;
  StepControl control_;
  Corrector corrector_;
  std::unique_ptr<StepRule> rule_;
  Linearisation* linearisation_ = nullptr;  ///< At the newest sample, for as long as it is valid.
  Sample start_;
  Vector start_scale_;
  Sample here_;
  Sample previous_;
  Sample next_;
  Vector c2_;
  Vector c3_;
  Vector offset_;
  std::vector<double> row_;
  int direction_;
  double step_;
  double least_tolerance_;
  UserPoints stops_;
  long steps_ = 0;
  bool at_kink_ = false;
};

}  // namespace

Stepping step_along(Curve& curve, const Sample& start, const StepControl& control, int direction) {
  return [run = std::make_shared<Run>(curve, control, start, direction)](Trace& trace) {
    return run->step(trace);
  };
}

Trace trace(Curve& curve, const Sample& start, const StepControl& control, const std::optional<End>& origin) {
  Trace result;
  const auto follow = [&](int direction) {
    if (!origin) {
      // An endless stretch on one side must not starve the other.
      curve.problem().monitor().begin_budget(0.7 * control.effort_share);
    }
    for (Run run(curve, control, start, direction);;) {
      if (auto end = run.step(result)) {
        return *end;
      }
    }
  };
  result.has_origin = origin.has_value();
  result.path.push(start);
  result.ends[0] = origin ? *origin : follow(-1);
  result.path.reverse();
  result.start = result.path.size() - 1;
  result.ends[1] = result.ends[0].reason == EndReason::loop ? result.ends[0] : follow(1);
  return result;
}

}  // namespace arcfold
