#include "core/solvers/ode.hpp"
#include "core/solvers/solution_series.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

/// The value of a polynomial, and s times its slope. Horner's rule runs in s^4 on four sums at once, since
/// each of its steps waits for the one before.
[[gnu::always_inline]] inline std::pair<double, double> polynomial_at(const SolutionSeries::Terms& terms,
                                                                      int order, double s) {
  const double square = s * s;
  Eigen::Array4d values = Eigen::Array4d::Zero();
  Eigen::Array4d slopes = Eigen::Array4d::Zero();
  for (int k = order / 4 * 4; k >= 0; k -= 4) {
    const auto four = Eigen::Array4d::Map(&terms[k]);
    values = values * (square * square) + four;
    slopes = slopes * (square * square) + (Eigen::Array4d(0, 1, 2, 3) + k) * four;
  }
  const auto sum = [=](const Eigen::Array4d& v) { return v[0] + (s * v[1] + square * (v[2] + s * v[3])); };
  return {sum(values), sum(slopes)};
}

/// One series reaches several times as far as a step of Fehlberg's pair. It is handed out in steps of about
/// that length, so that their ends show the shape of the orbit as well.
class TaylorStepper final : public Stepper {
 public:
  explicit TaylorStepper(Ode& ode)
      : ode_(ode),
        order_(std::clamp(static_cast<int>(std::lround(3 - 0.6 * std::log(ode.options.tolerance))), 8,
                          SolutionSeries::highest_order)),
        allowed_(ode.n) {}

  void start(const Vector& u, double start_time) override {
    const Index n = ode_.n;
    if (!series_ || u.tail(u.size() - n) != point.tail(u.size() - n)) {
      const auto signs = list_of(positions_below(n), [this](Index i) {
        return ode_.transform.is_pinned(i) ? 0.0 : (ode_.options.backward ? -1.0 : 1.0);
      });
      series_.emplace(ode_.transform.program()->tape, std::span(u.data(), u.size()), signs);
    }
    point = end_ = u;
    time = from_time_ = end_time_ = start_time;
    peaks_ = u.cwiseAbs();
    series_->move_to(u.data());
    length_ = first_step_length(ode_, u) * 4;
  }

  Outcome<> step(double until) override {
    if (time >= end_time_ && !expand(until)) {
      return Failure{Cause::step_too_small};
    }
    time = std::min(time + 1.5 * part_ < end_time_ ? time + part_ : end_time_, until);
    if (time == end_time_) {
      point = end_;
    } else {
      write_point(time, point);
    }
    return success;
  }

  Vector point_at(double within) override {
    Vector u = point;
    write_point(within, u);
    return u;
  }

 private:
  void write_point(double at, Vector& u) const {
    const double s = (at - from_time_) / unit_;
    for (Index i = 0; i < ode_.n; ++i) {
      u[i] = polynomial_at(series_->state(i), order_, s).first;
    }
  }

  /// Computes the series at `point`, and how far it holds. Its last two terms must be within the tolerance
  /// there.
  bool expand(double until) {
    from_time_ = time;
    unit_ = length_;
    series_->expand(order_, unit_);
    double excess = 0.0;
    double eighth = 0.0;
    for (Index i = 0; i < ode_.n; ++i) {
      const SolutionSeries::Terms& x = series_->state(i);
      allowed_[i] = ode_.allowed_error(i, x[0], ode_.options.tolerance);
      peaks_[i] = std::max(peaks_[i], std::abs(x[0]));
      excess += (std::abs(x[order_]) + 0.3 * std::abs(x[order_ - 1])) / allowed_[i];
      eighth += std::abs(x[8]) / allowed_[i];
    }
    length_ = unit_ * std::min(std::exp(-std::log(excess) / order_), 16.0);
    for (int attempt = 0; attempt < 40 && length_ > 64 * epsilon * time; ++attempt, length_ *= 0.6) {
      end_time_ = std::min(time + length_, until);
      if (holds_to_end()) {
        // Fehlberg's estimate of the error is about a tenth of the term of order 8. His steps show the shape
        // well enough at a tolerance of 1e-9.
        eighth *= 0.1 * std::min(1e9 * ode_.options.tolerance, 1.0);
        const double parts = (end_time_ - time) / unit_ * std::sqrt(std::sqrt(std::sqrt(eighth)));
        part_ = (end_time_ - time) / std::clamp(std::floor(parts + 0.5), end_time_ < until ? 2.0 : 1.0, 8.0);
        return true;
      }
    }
    end_time_ = time;
    return false;
  }

  /// Terms that are small may be followed by ones that are not. So the polynomial must also satisfy the
  /// equations at the end, where the next series needs the rates anyway. A defect d there stands for an error
  /// of d h / (order + 1). The move is bounded as in Fehlberg's stepper.
  bool holds_to_end() {
    const double length = end_time_ - from_time_;
    const double s = length / unit_;
    if (!series_->functions_hold(order_, s)) {
      return false;
    }
    slopes_.resize(ode_.n);
    for (Index i = 0; i < ode_.n; ++i) {
      const SolutionSeries::Terms& x = series_->state(i);
      const auto [value, slope] = polynomial_at(x, order_, s);
      if (!(std::abs(value - x[0]) <= 2 * (ode_.scales[i] + 0.1 * peaks_[i]))) {
        return false;
      }
      end_[i] = value;
      slopes_[i] = slope;
    }
    series_->move_to(end_.data());
    for (Index i = 0; i < ode_.n; ++i) {
      const double defect = ode_.transform.is_pinned(i) ? 0.0 : length * series_->rate(i) - slopes_[i];
      if (!(std::abs(defect) <= (order_ + 1) * allowed_[i])) {
        return false;
      }
    }
    return true;
  }

  Ode& ode_;
  int order_;
  std::optional<SolutionSeries> series_;
  Vector allowed_;
  Vector peaks_;
  Vector slopes_;  ///< Of the polynomials at their end, times their length of time.
  Vector end_;     ///< The point up to which the series holds.
  double from_time_ = 0.0;
  double end_time_ = 0.0;
  double part_ = 0.0;    ///< The length of each step that is handed out.
  double unit_ = 0.0;    ///< Of the time in the series. It keeps the terms from overflowing.
  double length_ = 0.0;  ///< Up to which the last series could have been used.
};

}  // namespace

std::unique_ptr<Stepper> taylor_stepper(Ode& ode) {
  const Program& program = *ode.transform.program();
  const bool applies = !program.is_callback() && !ode.options.last_input_is_time && !ode.options.inputs_at &&
                       SolutionSeries::can_expand(program.tape, ode.n);
  return applies ? std::make_unique<TaylorStepper>(ode) : nullptr;
}

}  // namespace arcfold
