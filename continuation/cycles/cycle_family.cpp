#include "continuation/cycles/cycle_family.hpp"

#include <algorithm>

namespace arcfold {

bool CycleFamily::linearise(const Vector& u, const Vector& normal) {
  return collocation().linearise(u, std::array{&normal});
}

void CycleFamily::newton_step(Vector& step) {
  collocation().newton_step(step);
  note_step(step);
}

std::optional<PointType> CycleFamily::meaning(Index k, const Sample& sample) {
  const Spectrum multipliers = spectrum_of(sample);
  const auto has = [&](double target) {
    return std::ranges::any_of(multipliers, [=](const Complex& z) { return std::abs(z - target) < 1e-3; });
  };
  if (k == fold_test) {
    return has(1.0) ? std::optional(PointType::cycle_fold) : std::nullopt;
  }
  if (k == flip_test) {
    return has(-1.0) ? std::optional(PointType::period_doubling) : std::nullopt;
  }
  return std::abs(multipliers[k - 2].imag()) > 1e-5 ? std::optional(PointType::torus) : std::nullopt;
}

PeriodTrend CycleFamily::trend(const Sample& from, const Sample& to) const {
  const double scale = problem().scale(problem().states(), to.u[0]);
  const auto slope = [](const Sample& sample) { return sample.tangent[0] / sample.tangent[1]; };
  // Once the parameter has all but settled, the tangent's error hides its slope, but the points still show
  // it.
  if (std::abs(slope(to)) < 1e-6 * scale) {
    return {(to.u[0] - from.u[0]) / (to.u[1] - from.u[1]), 0.0};
  }
  const double exponent = std::log(slope(from) / slope(to)) / (to.u[1] - from.u[1]);
  return {slope(to), std::isfinite(exponent) ? exponent : 0.0};
}

/// A family ends at infinite period once the parameter has settled and the orbit is seen to reach a saddle
/// or a fold. A canard also has a settled parameter, but no such equilibrium.
std::optional<BranchEnd> CycleFamily::ends_at(const Sample& from, const Sample& to) {
  constexpr double longest = 1e4;  // Times the family's least period.
  const double period = to.row[1];
  least_period_ = std::min(least_period_, period);
  const PeriodTrend drift = trend(from, to);
  const double slope =
      period > from.row[1] ? std::abs(drift.slope) / problem().scale(problem().states(), to.u[0]) : infinity;
  flat_steps_ = slope < 1e-9 ? flat_steps_ + 1 : 0;
  const bool may_be_fold = slope < 1e-4 && std::abs(drift.exponent - 2) < 0.1;
  if (flat_steps_ % 3 == 2 || may_be_fold) {
    const LongPeriodLimit limit = long_period_limit(collocation(), to.u, drift);
    if (limit.kind == "snic" || (flat_steps_ > 0 && limit.distance < 1e-3)) {
      return BranchEnd{"HOM"};
    }
  }
  return period > longest * least_period_ ? BranchEnd{"HOM"} : CycleCurve::ends_at(from, to);
}

Index CycleFamily::count_neutral(const Sample& sample) const {
  // The point orbit at a Hopf point has no tests, and a second multiplier at 1.
  if (sample.tests.size() == 0) {
    return 1;
  }
  const Index count = sample.tests.size() - 2;
  return (sample.tests.tail(count).array().abs() <= sample.noise.tail(count).array().min(1e-3)).count();
}

}  // namespace arcfold
