#include <array>
#include <utility>

#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

#include "core/graph/execute.hpp"
#include "core/solvers/ode.hpp"

namespace arcfold {
namespace {

constexpr int stage_count = 13;

/// The coefficients of Fehlberg's pair, as Boost.Odeint gives them.
struct Tableau {
  Tableau() {
    using namespace boost::numeric::odeint;
    [this, stage = 0](const auto&... rows) mutable {
      (std::ranges::copy(rows, a[++stage].begin()), ...);
    }(rk78_coefficients_a1<>(), rk78_coefficients_a2<>(), rk78_coefficients_a3<>(), rk78_coefficients_a4<>(),
      rk78_coefficients_a5<>(), rk78_coefficients_a6<>(), rk78_coefficients_a7<>(), rk78_coefficients_a8<>(),
      rk78_coefficients_a9<>(), rk78_coefficients_a10<>(), rk78_coefficients_a11<>(),
      rk78_coefficients_a12<>(), rk78_coefficients_b<>());
  }

  /// The weights of the earlier stages in each stage, and last in the result.
  std::array<std::array<double, stage_count>, stage_count + 1> a{};
  boost::numeric::odeint::rk78_coefficients_c<> nodes;
  double error_weight = boost::numeric::odeint::rk78_coefficients_db<>().back();
};

/// `Point` is an array for a small model, so that the loops over its states are unrolled, and else a vector.
template <class Point>
class FehlbergStepper final : public Stepper {
 public:
  explicit FehlbergStepper(Ode& ode)
      : ode_(ode),
        is_callback_(ode.transform.program()->is_callback()),
        tape_(ode.transform.program()->tape) {
    if constexpr (requires { from_.resize(0); }) {
      from_.resize(ode.n);
      to_ = signs_ = from_;
      stages_.fill(from_);
    }
    for (Index i = 0; i < ode.n; ++i) {
      signs_[i] = ode.transform.is_pinned(i) ? 0.0 : (ode.options.backward ? -1.0 : 1.0);
    }
    slots_ = is_callback_ ? std::vector<double>(ode.field.inputs()) : prepare_slots<double>(tape_);
  }

  void start(const Vector& u, double start_time) override {
    point = u;
    std::ranges::copy(u, slots_.begin());
    time = from_time_ = start_time;
    peaks_ = u.cwiseAbs();
    length_ = first_step_length(ode_, u);
  }

  Outcome<> step(double until) override {
    std::copy_n(point.data(), from_.size(), from_.begin());
    from_time_ = time;
    has_first_stage_ = false;
    for (int attempt = 0; attempt < 40 && length_ > 16 * epsilon * time; ++attempt) {
      const double end = std::min(time + length_, until);
      advance_to(end);
      const double excess = error_over_tolerance(end - time);
      const double factor =
          excess < infinity ? std::clamp(0.85 / std::sqrt(std::sqrt(std::sqrt(excess))), 0.2, 4.0) : 0.1;
      // A step that was cut short by `until` is no reason for the next to be short.
      length_ = std::max(factor * (end - time), end == until && excess <= 1 ? length_ : 0.0);
      if (excess <= 1) {
        time = end;
        std::ranges::copy(to_, point.data());
        ode_.set_time(point, time);
        peaks_ = peaks_.cwiseMax(point.cwiseAbs());
        return success;
      }
    }
    return Failure{Cause::step_too_small};
  }

  Vector point_at(double within) override {
    advance_to(within);
    Vector u = point;
    std::ranges::copy(to_, u.data());
    ode_.set_time(u, within);
    return u;
  }

 private:
  /// The rates at the point that is in the slots, into those of a stage.
  [[gnu::always_inline]] void evaluate(Point& slope, double t) {
    double* const slots = slots_.data();
    if (ode_.options.last_input_is_time) {
      slots[point.size() - 1] = t;
      if (ode_.options.inputs_at) {
        ode_.options.inputs_at(t, slots + ode_.n);
      }
    }
    if (is_callback_) {
      std::ranges::copy(ode_.rates(Eigen::Map<Vector>(slots, point.size())), slope.begin());
      return;
    }
    execute(tape_.head(), slots);
    const Index n = std::ssize(slope);
#pragma GCC unroll 4
    for (Index i = 0; i < n; ++i) {
      slope[i] = signs_[i] == 0 ? 0.0 : signs_[i] * slots[tape_.outputs[i]];
    }
  }

  /// One step from `from_` into `to_`. This is most of the time of a search for cycles, and each stage waits
  /// for the one before. So the points go straight into the slots of the tape, and the newest stage is added
  /// last. The first stage is kept for as long as the step has the same start.
  void advance_to(double end) {
    const Index n = std::ssize(from_);
    const double length = end - from_time_;
    if (!std::exchange(has_first_stage_, true)) {
      std::ranges::copy(from_, slots_.begin());
      evaluate(stages_[0], from_time_);
    }
#pragma GCC unroll stage_count
    for (int stage = 1; stage <= stage_count; ++stage) {
      const auto& a = tableau_.a[stage];
      double* const x = stage < stage_count ? slots_.data() : to_.data();
#pragma GCC unroll 4
      for (Index i = 0; i < n; ++i) {
        // The second and third stages have no weight after the fifth.
        double sum = stage > 1 ? a[0] * stages_[0][i] : 0.0;
#pragma GCC unroll stage_count
        for (int k = stage > 4 ? 3 : 1; k < stage - 1; ++k) {
          sum += a[k] * stages_[k][i];
        }
        x[i] = from_[i] + (length * sum + (length * a[stage - 1]) * stages_[stage - 1][i]);
      }
      if (stage < stage_count) {
        evaluate(stages_[stage], std::min(from_time_ + tableau_.nodes[stage] * length, end));
      }
    }
  }

  /// The step ends with the Newton-Cotes rule on seven equally spaced stages, and Fehlberg's estimate is
  /// blind to the error of that rule: it is zero for x' = g(t). With Dk for the k-th difference of those
  /// rates, that error is about (D5/10)^2/D2 per unit of time for a smooth g. The second term matters only
  /// where the differences do not fall with their order, as across a jump. `noise` is the rounding
  /// error of the rate, which no shorter step would lessen.
  [[nodiscard]] double quadrature_error(Index i, double noise) const {
    const auto k = [&](int stage) { return stages_[stage][i]; };
    const std::array g{k(0), k(7), k(9), k(5), k(8), k(6), k(12)};
    // The first and the last node have two stages each, which differ by the errors of the stages. Those are
    // in the differences too, and Fehlberg's estimate does see them.
    noise += 100 * (std::abs(k(11) - k(0)) + std::abs(k(12) - k(10)));
    const double second = std::abs(g[0] - 2 * g[3] + g[6]);
    const double third = std::abs(g[0] - g[6] + 3 * (g[4] - g[2]));
    const double fifth =
        std::max(std::abs(0.1 * (g[0] - g[5]) + (g[4] - g[1]) / 2 + g[2] - g[3]) - noise, 0.0);
    const double sixth = std::max(
        std::abs(g[0] + g[6] - 6 * (g[1] + g[5]) + 15 * (g[2] + g[4]) - 20 * g[3]) - 16 * noise, 0.0);
    const double all = second + third + fifth + sixth;
    return all > 0 ? fifth * (fifth / all) + 0.1 * sixth * (sixth / all) * (sixth / all) : 0.0;
  }

  /// How much a few roundings of `point` change the rates. The lesser of two sides leaves out a jump.
  [[nodiscard]] Vector rate_noise() {
    const Vector nudge = 8 * epsilon * point.cwiseProduct(scattered(point.size()));
    const Eigen::Map<const Vector> rates(stages_[0].data(), ode_.n);
    const Vector above = (ode_.rates(point + nudge) - rates).cwiseAbs();
    return above.cwiseMin((ode_.rates(point - nudge) - rates).cwiseAbs());
  }

  /// The move is bounded too, so that the ends of the steps show the shape of the orbit.
  [[nodiscard]] double error_over_tolerance(double length) {
    Vector noise;
    double sum = 0.0;
    for (Index i = 0; i < std::ssize(from_); ++i) {
      const double allowed = ode_.allowed_error(i, from_[i], ode_.options.tolerance);
      const double estimate =
          std::abs(length * tableau_.error_weight *
                   ((stages_[11][i] - stages_[0][i]) + (stages_[12][i] - stages_[10][i])));
      double quadrature = length * quadrature_error(i, 0.0);
      if (quadrature > estimate + 0.1 * allowed) {
        noise = noise.size() == 0 ? rate_noise() : noise;
        quadrature = length * quadrature_error(i, std::isfinite(noise[i]) ? noise[i] : 0.0);
      }
      const double error = (estimate + quadrature) / allowed;
      const double move = (to_[i] - from_[i]) / (ode_.scales[i] + 0.1 * peaks_[i]);
      const double fourth = move * move * move * move;
      sum += error * error + fourth * fourth * fourth * fourth;
    }
    return std::sqrt(sum);
  }

  Ode& ode_;
  Tableau tableau_;
  Point from_{};
  Point to_{};
  Point signs_{};                            ///< Of the direction of time, or 0 for a pinned state.
  std::array<Point, stage_count> stages_{};  ///< The rates at each stage of the last step.
  bool has_first_stage_ = false;
  bool is_callback_;
  const Tape& tape_;
  std::vector<double> slots_;  ///< The first ones hold u.
  Vector peaks_;
  double from_time_ = 0.0;
  double length_ = 0.0;  ///< Of the next step to be tried.
};

}  // namespace

std::unique_ptr<Stepper> fehlberg_stepper(Ode& ode) {
  switch (ode.n) {
    case 2: return std::make_unique<FehlbergStepper<std::array<double, 2>>>(ode);
    case 3: return std::make_unique<FehlbergStepper<std::array<double, 3>>>(ode);
    default: return std::make_unique<FehlbergStepper<std::vector<double>>>(ode);
  }
}

}  // namespace arcfold
