#include "continuation/engine/curve.hpp"

namespace arcfold {

void store_spectrum(std::span<const Complex> values, Sample& sample) {
  sample.spectrum.resize(2 * std::ssize(values));
  for (Index i = 0; i < std::ssize(values); ++i) {
    sample.spectrum[2 * i] = values[i].real();
    sample.spectrum[2 * i + 1] = values[i].imag();
  }
}

Spectrum spectrum_of(const Sample& sample) {
  Spectrum values;
  for (Index i = 0; i < sample.spectrum.size(); i += 2) {
    values.emplace_back(sample.spectrum[i], sample.spectrum[i + 1]);
  }
  return values;
}

void Corrector::set_normal(const Vector& direction) {
  normal_ = direction.cwiseProduct(weights_.cwiseAbs2()) * (1 / norm(direction));
}

bool Corrector::correct(Sample& sample, const Vector& direction, double reach) {
  constexpr int most_iterations = 10;
  set_normal(direction);
  double last = infinity;
  for (iterations_ = 1; iterations_ <= most_iterations; ++iterations_) {
    met_undefined_ = !curve_.linearise(sample.u, normal_);
    if (met_undefined_) {
      return false;
    }
    curve_.newton_step(step_);
    const double length = norm(step_);
    const bool is_stagnant = !(length < 0.6 * last);
    if (!(length <= reach + control_.stagnation) || (is_stagnant && length > control_.stagnation)) {
      return false;
    }
    sample.u += step_;
    if (length <= control_.tolerance || is_stagnant) {
      curve_.tangent(sample.tangent);
      return std::isfinite(sample.tangent.sum()) &&
             (length <= control_.tolerance || curve_.is_solution(sample.u));
    }
    last = length;
  }
  return false;
}

bool Corrector::accept(Sample& sample, const Vector& direction) {
  set_normal(direction);
  const bool is_regular = curve_.linearise(sample.u, normal_);
  if (is_regular) {
    curve_.tangent(sample.tangent);
  } else {
    sample.tangent = direction;
  }
  return is_regular;
}

std::optional<Sample> sample_near(Curve& curve, const Vector& u, Vector direction, double reach) {
  Corrector corrector(curve);
  corrector.weigh(u);
  Sample sample{.u = u};
  if (direction.size() == 0) {
    Vector weights;
    curve.weigh(u, weights);
    if (!corrector.accept(sample, scattered(u.size()).cwiseQuotient(weights))) {
      return std::nullopt;
    }
    direction = sample.tangent;
  }
  if (!corrector.correct(sample, direction, reach)) {
    return std::nullopt;
  }
  curve.examine(sample);
  return sample;
}

}  // namespace arcfold
