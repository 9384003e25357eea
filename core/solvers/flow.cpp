#include "core/solvers/flow.hpp"

#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

#include "core/field/field.hpp"
#include "core/linear/eigenvalues.hpp"

namespace arcfold {

struct Flow::State {
  using Point = std::vector<double>;

  State(LogTransform given_transform, const Vector& given_scales, double given_tolerance, bool backward)
      : transform(std::move(given_transform)),
        field(transform.program()),
        n(field.states()),
        scales(given_scales.head(n)),
        tolerance(given_tolerance),
        sign(backward ? -1.0 : 1.0),
        from(n),
        to(n),
        error(n) {}

  const Vector& rates(const Vector& u) {
    field.rates(u, f);
    for (Index i = 0; i < n; ++i) {
      f[i] = transform.is_pinned(i) ? 0.0 : sign * f[i];
    }
    return f;
  }

  /// One explicit step from `from` into `to`. Returns its error over the tolerance.
  double try_step(double h) {
    const auto system = [this](const Point& x, Point& slope, double /*time*/) {
      std::ranges::copy(x, trial.data());
      std::copy_n(rates(trial).data(), n, slope.begin());
    };
    stepper.do_step(system, from, 0.0, to, h, error);
    double sum = 0.0;
    for (Index i = 0; i < n; ++i) {
      // Fehlberg's estimate is blind to a rate that does not depend on the state, so the move is bounded too.
      const double size = scales[i] + 0.1 * std::abs(from[i]);
      const double move = (to[i] - from[i]) / size;
      const double relative = error[i] / (tolerance * size);
      sum += relative * relative + std::pow(move * move, 8);
    }
    return std::sqrt(sum);
  }

  [[nodiscard]] double fastest_rate() {
    Matrix a = field.jacobian(point).leftCols(n);
    std::vector<Complex> values(n);
    return EigenvalueSolver().compute(a, values);
  }

  bool explicit_step() {
    std::copy_n(point.data(), n, from.begin());
    for (int attempt = 0; attempt < 40 && step > 16 * epsilon * time; ++attempt) {
      const double h = step;
      const double excess = try_step(h);
      step *= excess < infinity ? std::clamp(0.85 / std::sqrt(std::sqrt(std::sqrt(excess))), 0.2, 4.0) : 0.1;
      if (excess <= 1) {
        time += h;
        std::ranges::copy(to, point.data());
        return true;
      }
    }
    return false;
  }

  /// A step of over a unit of the fastest rate is limited by stability, not by accuracy.
  void watch_stiffness() {
    if (++steps % 100 == 0) {
      stiff_checks = step * fastest_rate() > 1 ? stiff_checks + 1 : 0;
    }
  }

  LogTransform transform;
  Field<double> field;
  Index n;
  Vector scales;
  double tolerance;
  double sign;
  boost::numeric::odeint::runge_kutta_fehlberg78<Point> stepper;
  Point from;
  Point to;
  Point error;
  Vector point;
  Vector trial;
  Vector f;
  double time = 0.0;
  double previous_time = 0.0;
  double step = 0.0;
  long steps = 0;
  int stiff_checks = 0;
  std::unique_ptr<Integrator> implicit;
  std::optional<double> handed_over;  ///< The time at which CVODE took over.
};

Flow::Flow(const LogTransform& transform, const Vector& scales, double tolerance, bool backward)
    : state_(std::make_unique<State>(transform, scales, tolerance, backward)) {}

Flow::~Flow() = default;

void Flow::start(const Vector& u) {
  State& s = *state_;
  s.point = s.trial = u;
  s.time = s.previous_time = 0.0;
  s.steps = s.stiff_checks = 0;
  s.handed_over.reset();
  const double rate = s.fastest_rate() + s.rates(u).cwiseQuotient(s.scales).norm();
  s.step = rate > 0 ? 0.05 / rate : 1.0;
}

bool Flow::step() {
  State& s = *state_;
  s.previous_time = s.time;
  if (!s.handed_over && s.stiff_checks >= 5) {
    if (!s.implicit) {
      s.implicit = std::make_unique<Integrator>(
          s.transform, s.scales,
          IntegratorOptions{.tolerance = std::max(s.tolerance, 1e-10), .backward = s.sign < 0});
    }
    s.implicit->start(s.point);
    s.handed_over = s.time;
  }
  if (!s.handed_over) {
    s.watch_stiffness();
    return s.explicit_step();
  }
  const double horizon = 1e8 * *s.handed_over;
  if (s.implicit->time() >= horizon || !s.implicit->step(horizon)) {
    return false;
  }
  s.time = *s.handed_over + s.implicit->time();
  s.point = s.implicit->point();
  return true;
}

double Flow::time() const { return state_->time; }
double Flow::previous_time() const { return state_->previous_time; }
const Vector& Flow::point() const { return state_->point; }
const Vector& Flow::rates(const Vector& u) { return state_->rates(u); }

Vector Flow::point_at(double time) {
  State& s = *state_;
  if (s.handed_over) {
    return s.implicit->point_at(time - *s.handed_over);
  }
  s.try_step(time - s.previous_time);
  Vector u = s.point;
  std::ranges::copy(s.to, u.data());
  return u;
}

}  // namespace arcfold
