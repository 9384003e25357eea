#include "core/solvers/integrator.hpp"

#include <utility>

#include <boost/math/tools/toms748_solve.hpp>

#include "core/solvers/ode.hpp"
#include "core/sparse/sparsity.hpp"
#include "support/lists.hpp"

namespace arcfold {

/// The method changes once so many checks in a row have found the other one better.
constexpr int checks_to_switch = 5;
namespace {

/// The spectral radius of |J| bounds that of J, and power iteration finds it. The growth is averaged over
/// several products, since it alternates where states act on each other in a ring.
template <class Sizes>
double spectral_radius(const Sizes& sizes) {
  constexpr int discarded = 2;
  constexpr int averaged = 6;
  Vector v = Vector::Ones(sizes.cols());
  Vector product(v.size());
  double sum = 0.0;
  for (int k = 0; k < discarded + averaged; ++k) {
    product.noalias() = sizes * v;
    const double growth = product.sum();
    if (!(growth > 0 && growth < infinity)) {
      return 0.0;
    }
    v = product / growth;
    sum += k < discarded ? 0.0 : std::log(growth);
  }
  return std::exp(sum / averaged);
}

}  // namespace

double fastest_rate(const SharedProgram& program, const Vector& u) {
  if (!is_sparse(*program)) {
    return spectral_radius(Matrix(Field<double>(program).jacobian(u).leftCols(program->states).cwiseAbs()));
  }
  SparseField field(program);
  return field.linearise(u) ? spectral_radius(field.jacobian().sizes()) : 0.0;
}

double first_step_length(Ode& ode, const Vector& u) {
  const double rate =
      fastest_rate(ode.transform.program(), u) +
      ode.rates(u).cwiseQuotient(ode.scales + 0.1 * u.head(ode.n).cwiseAbs()).lpNorm<Eigen::Infinity>();
  return rate > 0 ? 0.05 / rate : 1.0;
}

Ode::Ode(const System& system, const Vector& start, const Vector& state_scales, IntegratorOptions given)
    : options(std::move(given)),
      transform(system, start),
      field(transform.program()),
      n(system.states()),
      scales(transform.scales(state_scales.head(n))) {
  if (is_sparse(*transform.program())) {
    sparse.emplace(transform.program());
  } else if (options.lowers_scales && !transform.program()->is_callback()) {
    floors.emplace(transform.program(), scales);
    with_floors = positions_where(
        n, [this](Index i) { return !transform.is_logarithmic(i) && !transform.is_pinned(i); });
  }
}

const Vector& Ode::rates(const Vector& u) {
  field.rates(u, f);
  const double sign = options.backward ? -1.0 : 1.0;
  for (Index i = 0; i < n; ++i) {
    f[i] = transform.is_pinned(i) ? 0.0 : sign * f[i];
  }
  return f;
}

Integrator::Integrator(const System& system, Vector scales, IntegratorOptions options)
    : system_(system),
      state_scales_(std::move(scales)),
      options_(std::move(options)),
      pieces_(system, Pieces::Terms::of_states) {
  // An explicit step averages the noise of a callback over its stages, and an implicit one iterates in it.
  const double noise = system.factored()->noise.rates;
  options_.tolerance = std::max(options_.tolerance, noise / 10);
  options_.least_stiff_tolerance = std::max(options_.least_stiff_tolerance, noise);
}

Integrator::~Integrator() = default;

const LogTransform& Integrator::transform() const { return ode_->transform; }
const Vector& Integrator::scales() const { return ode_->scales; }
Vector Integrator::rates(const Vector& coordinates) { return ode_->rates(coordinates); }

void Integrator::start(const Vector& u, double time) {
  move_to(time, u);
  previous_time_ = first_crossing_ = time;
  steps_ = checks_against_method_ = crossings_ = 0;
  is_stiff_ = options_.always_implicit || ode_->sparse;
  tolerance_ = options_.tolerance;
  peaks_ = u.cwiseAbs();
  stop_ = {time, time};
  unresolved_.reset();
  if (options_.last_input_is_time) {
    stops_.emplace(system_, options_.until);
  }
}

/// The equations are compiled again only if u lies on another side of an invariant plane.
void Integrator::move_to(double time, const Vector& u) {
  bool fits = ode_ != nullptr;
  for (Index i = 0; fits && i < system_.states(); ++i) {
    fits = transform().is_logarithmic(i)
               ? transform().state(i, 0.0) * u[i] > 0
               : transform().is_pinned(i) == (system_.plane(i) != Plane::crossed && u[i] == 0);
  }
  if (!fits) {
    explicit_.reset();
    implicit_.reset();
    ode_ = std::make_unique<Ode>(system_, u, state_scales_, options_);
  }
  time_ = time;
  state_ = u;
  ode_->set_time(state_, time);
  coordinates_ = transform().coordinates(state_);
  is_fresh_ = true;
}

Outcome<> Integrator::step(double latest) {
  if (time_ >= options_.until) {
    return Failure{Cause::out_of_effort, "the end of the time has been reached"};
  }
  previous_time_ = time_;
  if (time_ >= stop_.beyond) {
    is_fresh_ = is_fresh_ || stop_.time < stop_.beyond;
    stop_ = stops_ ? stops_->after(time_) : TimeStops::Stop{options_.until, options_.until};
  }
  if (time_ < stop_.time) {
    return integrate(std::min(stop_.time, latest));
  }
  const double gap = stop_.beyond - stop_.time;
  if (gap <= 1e-13 * std::max(stop_.beyond, epsilon * options_.until)) {
    // The time of the jump is known no better than this, so the states are held while it passes.
    time_ = stop_.beyond;
    ode_->set_time(state_, time_);
    ode_->set_time(coordinates_, time_);
    is_fresh_ = true;
    return success;
  }
  if (gap > 1e-6 * options_.until && !unresolved_) {
    unresolved_ = Interval(stop_.time, stop_.beyond);
  }
  // A rate may flicker with the rounding of the time here. Explicit steps would try to resolve each flicker.
  checks_against_method_ = is_stiff_ ? 0 : checks_to_switch;
  // A pulse within the span is seen only if a step ends near it.
  return integrate(std::min({stop_.beyond, time_ + options_.until / 2000, latest}));
}

/// Moves the stepper on by one step. Where the solution has no series, as at the zero of a root, Fehlberg's
/// pair takes over. Where no explicit step is short enough, an implicit one is tried.
Outcome<> Integrator::try_step(double until) {
  if (checks_against_method_ >= checks_to_switch) {
    is_stiff_ = !is_stiff_;
    is_fresh_ = true;
    checks_against_method_ = 0;
  }
  if (is_stiff_) {
    tolerance_ = std::max(options_.tolerance, options_.least_stiff_tolerance);
  }
  if (is_stiff_ && !implicit_) {
    implicit_ = bdf_stepper(*ode_, tolerance_);
  } else if (!is_stiff_ && !explicit_) {
    explicit_ = taylor_stepper(*ode_);
    uses_series_ = explicit_ != nullptr;
    explicit_ = uses_series_ ? std::move(explicit_) : fehlberg_stepper(*ode_);
  }
  if (is_fresh_) {
    stepper().start(coordinates_, time_);
  }
  Outcome<> taken = stepper().step(until);
  is_fresh_ = !taken;
  if (taken || is_stiff_) {
    return taken;
  }
  if (std::exchange(uses_series_, false)) {
    explicit_ = fehlberg_stepper(*ode_);
  } else {
    is_stiff_ = true;
    checks_against_method_ = 0;
  }
  return try_step(until);
}

Outcome<> Integrator::integrate(double until) {
  // Each further trial ends sooner, or has one more state pinned.
  while (true) {
    if (const Outcome<> taken = try_step(until); !taken) {
      if (pin_extinct_states()) {
        continue;
      }
      return cross_jump(taken.failure());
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
  if (++steps_ % 100 == 0) {
    checks_against_method_ = suits_other_method() ? checks_against_method_ + 1 : 0;
  }
  const Vector before = pieces_.size() > 0 ? state_ : Vector();
  time_ = stepper().time;
  state_ = coordinates_ = stepper().point;
  for (Index i = 0; i < ode_->n; ++i) {
    state_[i] = transform().state(i, coordinates_[i]);
    peaks_[i] = std::max(peaks_[i], std::abs(state_[i]));
    if (!std::isfinite(state_[i])) {
      return Failure{Cause::not_finite, "a state overflows"};
    }
  }
  if (ode_->floors) {
    ode_->floors->update(coordinates_, time_ - previous_time_, tolerance_, ode_->with_floors, ode_->scales);
  }
  return check_passage(before);
}

/// An explicit step of over a unit of the fastest rate, in which the states hardly move, is limited by
/// stability and not by accuracy. An implicit step far below that unit gains nothing.
bool Integrator::suits_other_method() {
  if (options_.always_implicit || ode_->sparse) {
    return false;
  }
  const double length = (stepper().time - time_) * fastest_rate(transform().program(), coordinates_);
  if (is_stiff_) {
    return length < 0.2;
  }
  const auto sizes = coordinates_.head(ode_->n).array().abs() + scales().array();
  const auto moves = (stepper().point - coordinates_).head(ode_->n).array().abs();
  return length > 1 && (moves < (0.02 + 10 * options_.tolerance) * sizes).all();
}

Vector Integrator::coordinates_at(double time) {
  Vector u = is_fresh_ || time >= time_ ? coordinates_ : stepper().point_at(time);
  ode_->set_time(u, time);
  return u;
}

Outcome<double> Integrator::locate(const Event& event) {
  bool is_defined = true;
  const auto at = [&](double time) {
    const double value = event(coordinates_at(time));
    is_defined = is_defined && std::isfinite(value);
    return is_defined ? value : 0.0;  // A zero ends the search.
  };
  const double first = at(previous_time_);
  const double last = at(time_);
  // Rounding can hide a change of sign at an end of the step.
  double time = std::abs(first) < std::abs(last) ? previous_time_ : time_;
  if (std::min(first, last) < 0 && std::max(first, last) > 0) {
    const auto is_narrow = [this](double a, double b) { return b - a <= 32 * epsilon * time_; };
    std::uintmax_t evaluations = 200;
    const auto [a, b] =
        boost::math::tools::toms748_solve(at, previous_time_, time_, first, last, is_narrow, evaluations);
    if (!is_narrow(a, b)) {
      return Failure{Cause::diverged, "the time of an event could not be located"};
    }
    time = (a + b) / 2;
  }
  return is_defined ? Outcome(time) : Failure{Cause::not_finite};
}

}  // namespace arcfold
