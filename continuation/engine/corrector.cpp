#include "continuation/engine/corrector.hpp"

namespace arcfold {

StepControl StepControl::allowing_for(const Noise& noise) const {
  StepControl looser = *this;
  looser.tolerance = noise.of_rates(tolerance);
  looser.tracing_tolerance = noise.of_rates(tracing_tolerance);
  looser.stagnation = noise.of_double_root(stagnation);
  looser.match = std::max(match, 10 * noise.of_rates());
  return looser;
}

void Corrector::set_normal(const Vector& direction) {
  normal_ = direction.cwiseProduct(weights_.cwiseAbs2()) * (1 / norm(direction));
}

Outcome<Linearisation*> Corrector::correct(Sample& sample, const Vector& direction, double reach) {
  constexpr int most_iterations = 10;
  set_normal(direction);
  const bool moves = equations_.moves(sample);
  // On a moving mesh the last digits come slowly, so a trace does without them where the steps shrink fast.
  const bool may_end_early = moves && control_.tolerance >= control_.tracing_tolerance;
  double tolerance = control_.tolerance;

  double last = infinity;
  for (iterations_ = 1; iterations_ <= most_iterations; ++iterations_) {
    auto linear = equations_.linearise(sample, normal_, weights_);
    if (!linear) {
      return linear;
    }
    (*linear)->newton_step(step_);
    const double length = norm(step_);
    const bool is_stagnant = !(length < 0.6 * last);
    if (!(length <= reach + control_.stagnation) || (is_stagnant && length > control_.stagnation)) {
      break;
    }
    sample.u += step_;
    if (length <= tolerance || is_stagnant) {
      (*linear)->tangent(sample.tangent);
      if (std::isfinite(sample.tangent.sum()) && (length <= tolerance || equations_.is_solution(sample.u))) {
        return linear;
      }
      break;
    }
    last = moves && iterations_ == 1 ? 10 * length : length;
    tolerance = control_.tolerance *
                (may_end_early ? std::clamp(length / (50 * control_.tolerance), 1.0, 20.0) : 1.0);
  }
  return Failure{Cause::diverged};
}

Outcome<Linearisation*> Corrector::find_tangent(Sample& sample, const Vector& direction) {
  set_normal(direction);
  auto linear = equations_.linearise(sample, normal_, weights_);
  if (linear) {
    (*linear)->tangent(sample.tangent);
  }
  return linear;
}

Outcome<Sample> sample_near(CurveEquations& equations, Sample guess, double reach, Detail detail) {
  Corrector corrector(equations, guess);
  if (guess.tangent.size() == 0) {
    // Any direction in general position is not normal to the curve.
    const auto linear =
        corrector.find_tangent(guess, scattered(guess.u.size()).cwiseQuotient(corrector.weights()));
    if (!linear) {
      return linear.failure();
    }
  }
  const auto linear = corrector.correct(guess, Vector(guess.tangent), reach);
  if (!linear) {
    return linear.failure();
  }
  (*linear)->evaluate(guess, detail);
  return guess;
}

}  // namespace arcfold
