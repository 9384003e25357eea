#include "continuation/cycles/cycle_family.hpp"

#include "continuation/engine/corrector.hpp"
#include "continuation/engine/events.hpp"

namespace arcfold {
namespace {

class FamilyRule final : public CycleRule {
 public:
  FamilyRule(CycleFamily& family, int direction, const Vector& weights)
      : CycleRule(family, direction, weights, 1e-3), family_(family) {}

  /// A family ends at infinite period once the parameter has settled and the orbit is seen to reach a saddle
  /// or a fold. A canard also has a settled parameter, but no such equilibrium.
  std::optional<End> end_after(const Sample& from, const Sample& to) override {
    constexpr double longest = 1e4;  // Times the least period of this run.
    const Problem& problem = family_.problem();
    const double period = family_.period(to);
    least_period_ = std::min(least_period_, period);
    const PeriodTrend trend = family_.trend(from, to);
    const double slope = period > family_.period(from)
                             ? std::abs(trend.slope) / problem.scale(problem.states(), to.u[0])
                             : infinity;
    flat_steps_ = slope < problem.noise().of_rates(tolerance::constant_parameter) ? flat_steps_ + 1 : 0;
    const bool may_be_fold = slope < 1e-4 && std::abs(trend.exponent - 2) < 0.1;
    if (flat_steps_ % 3 == 2 || may_be_fold) {
      const LongPeriodLimit limit = long_period_limit(problem, family_.orbit(to), trend);
      if (limit.kind == PointKind::snic || (flat_steps_ > 0 && limit.distance < 1e-3)) {
        return End::at(PointType::infinite_period);
      }
    }
    return period > longest * least_period_ ? End::at(PointType::infinite_period)
                                            : CycleRule::end_after(from, to);
  }

 private:
  CycleFamily& family_;
  double least_period_ = infinity;
  int flat_steps_ = 0;
};

/// In a continuum one multiplier is exactly 1, so its distance from 1 is the error of them all.
ModeCount count_in_continuum(const Spectrum& multipliers) {
  double error = infinity;
  for (const Complex& z : multipliers) {
    error = std::min(error, 2 * std::abs(z - 1.0) + 1e-7);
  }
  return count_multipliers(multipliers, error);
}

}  // namespace

std::unique_ptr<StepRule> CycleFamily::new_rule(int direction, const Vector& weights) {
  return std::make_unique<FamilyRule>(*this, direction, weights);
}

bool CycleFamily::is_comparable(const Curve& other) const {
  const auto* const family = dynamic_cast<const CycleFamily*>(&other);
  return family != nullptr && family->transform() == transform();
}

Outcome<Sample> CycleFamily::sample_through(Orbit guess) {
  if (const auto corrected = correct_cycle(collocation(), guess, goal()); !corrected) {
    return corrected.failure();
  }
  const auto is_at_one = [this](const Complex& logarithm) {
    return std::abs(logarithm) < problem().noise().of_slopes(1e-8);
  };
  if (std::ranges::any_of(collocation().log_multipliers(guess.u), is_at_one)) {
    return Failure{Cause::singular, "a second multiplier is 1, as in a continuum of cycles"};
  }
  auto sample = sample_at(guess, Vector::Unit(guess.u.size(), 0));
  if (sample && sample->amplitude < 8 * problem().noise().of_double_root()) {
    return Failure{Cause::other_solution,
                   "the cycle is too small to tell from its equilibrium, amid the noise"};
  }
  return sample;
}

Outcome<Sample> CycleFamily::sample_beside_fold(const Orbit& guess) {
  auto sample = sample_at(guess, growth_of(guess));
  if (!sample) {
    return sample;
  }
  sample->u += 2e-3 * std::min(sample->amplitude, 1.0) * sample->tangent /
               Corrector(*this, *sample).norm(sample->tangent);
  return sample_near(*this, *sample);
}

PeriodTrend CycleFamily::trend(const Sample& from, const Sample& to) const {
  const double scale = problem().scale(problem().states(), to.u[0]);
  const auto slope = [](const Sample& sample) { return sample.tangent[0] / sample.tangent[1]; };
  // Once the parameter has all but settled, the tangent's error hides its slope, but the points still show
  // it.
  if (std::abs(slope(to)) < problem().noise().of_double_root(1e-6) * scale) {
    return {(to.u[0] - from.u[0]) / (to.u[1] - from.u[1]), 0.0};
  }
  const double exponent = std::log(slope(from) / slope(to)) / (to.u[1] - from.u[1]);
  return {slope(to), std::isfinite(exponent) ? exponent : 0.0};
}

void CycleFamily::add_details(const Sample& sample, Branch& branch, Table& last_columns) {
  CycleCurve::add_details(sample, branch, last_columns);
  add_orbit(sample, branch);
}

void CycleFamily::recount(const Trace& trace, const Branch& branch, std::vector<ModeCount>& modes) const {
  const std::vector<double>& parameter = branch.columns.front().values;
  const Index rows = std::ssize(parameter);
  for (const Index side : {0, 1}) {
    const auto row = [&](Index k) { return side == 0 ? k : rows - 1 - k; };
    const double rounding = 1e-12 * problem().scale(problem().states(), parameter[row(0)]);
    Index flat = is_vertical(*this, trace.path) ? rows : 1;
    while (trace.ends.at(side).point == PointType::hopf && flat < rows &&
           std::abs(parameter[row(flat)] - parameter[row(0)]) < rounding) {
      ++flat;
    }
    for (Index k = 0; k < flat && flat >= 3; ++k) {
      modes[row(k)] = count_in_continuum(branch.spectra[row(k)]);
    }
  }
}

}  // namespace arcfold
