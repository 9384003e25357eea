#include "continuation/cycles/cycle_family.hpp"

#include "continuation/engine/corrector.hpp"
#include "continuation/engine/events.hpp"

namespace arcfold {
namespace {

/// In a continuum one multiplier is exactly 1, so its distance from 1 is the error of them all.
ModeCount count_in_continuum(const Spectrum& multipliers) {
  double error = infinity;
  for (const Complex& z : multipliers) {
    error = std::min(error, 2 * std::abs(z - 1.0) + 1e-7);
  }
  return count_multipliers(multipliers, error);
}

}  // namespace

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

Outcome<Sample> CycleFamily::sample_from(const Birth& birth) {
  Orbit orbit = birth.guess.orbit;
  if (auto sample = sample_at(orbit, birth.direction)) {
    return sample;
  }
  Sample rough{.u = orbit.u, .mesh = orbit.mesh.breaks()};
  Vector weights;
  weigh(rough, weights);
  if (const auto approached = approach(rough, birth.direction.cwiseProduct(weights.cwiseAbs2()), 2e-3);
      !approached) {
    return approached.failure();
  }
  orbit.u = rough.u;
  return sample_at(orbit, birth.direction);
}

double CycleFamily::parameter_noise(const Sample& sample) const {
  const bool is_coarse = static_cast<double>(sample.mesh.size()) > goal().most_at_tolerance;
  return problem().noise().of_rates(is_coarse ? 3e-8 : 1e-10) *
         problem().scale(problem().states(), sample.u[0]);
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
  // A multiplier that is lost in its errors can by chance seem not to be, in the rows beside it, so those are
  // left undecided. A special point says nothing of them: there a huge multiplier may be changing its sign.
  const std::vector<double>& largest = branch.columns[trace.path.view(0, &Sample::place).size()].values;
  const std::vector<Index> lost = positions_where(rows, [&](Index row) {
    return std::isnan(largest[row]) && std::ranges::count(branch.marks, row, &Mark::row) == 0;
  });
  for (const Index row : lost) {
    for (Index near = std::max<Index>(row - 2, 0); near < std::min(row + 3, rows); ++near) {
      const Index excess = std::max<Index>(modes[near].unstable - modes[row].unstable, 0);
      modes[near].unstable -= excess;
      modes[near].neutral += excess;
    }
  }
  // One row with a larger error than its neighbours is no change of stability.
  for (Index row = 1; row + 1 < rows; ++row) {
    const ModeCount& before = modes[row - 1];
    if (modes[row].neutral > 0 && before.neutral + modes[row + 1].neutral == 0 &&
        before.unstable == modes[row + 1].unstable &&
        std::ranges::count(branch.marks, row, &Mark::row) == 0) {
      modes[row] = before;
    }
  }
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
