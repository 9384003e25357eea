#include "continuation/chaos/exponents.hpp"

#include "continuation/maps/search.hpp"
#include "continuation/trajectories/known_limit_sets.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

/// The verdict of exponents that were averaged over this time. Shear alone makes a disturbance grow like the
/// time, so chaos must have made it grow far more than that, and in each half of the orbit. However long the
/// orbit is, an exponent 0 keeps the `bias` of the method.
MotionKind verdict_of(const ExponentAverage::Estimate& estimate, double time, double least_of_halves,
                      double bias) {
  const auto& [exponents, errors, unused] = estimate;
  const bool has_room = exponents.size() > 2;
  if (exponents[0] > 2 * errors[0] && exponents[0] * time > 20 && least_of_halves > exponents[0] / 3) {
    return has_room ? MotionKind::chaotic : MotionKind::undecided;
  }
  const auto is_zero = [&](Index i) { return std::abs(exponents[i]) * time < 8 + 2 * bias * time; };
  const bool has_one_zero =
      !has_room || (exponents[1] < -4 * errors[1] && std::abs(exponents[0]) < -0.01 * exponents[1]);
  if (has_one_zero && (is_zero(0) || std::abs(exponents[0]) <= errors[0])) {
    return MotionKind::cycle;
  }
  return has_room && is_zero(0) && is_zero(1) ? MotionKind::quasiperiodic : MotionKind::undecided;
}

/// A map has no exponent 0 for the direction of motion. On a line, only an angle can be quasiperiodic.
MotionKind verdict_of_map(const Problem& problem, const ExponentAverage::Estimate& estimate, double time,
                          double least_of_halves) {
  const double largest = estimate.exponents.front();
  if (largest > 2 * estimate.errors.front() && largest * time > 20 && least_of_halves > largest / 3) {
    return MotionKind::chaotic;
  }
  if (std::abs(largest) * time < 8) {
    return estimate.exponents.size() > 1 || problem.has_angles() ? MotionKind::quasiperiodic
                                                                 : MotionKind::undecided;
  }
  return largest < -4 * estimate.errors.front() && least_of_halves < 0 ? MotionKind::cycle
                                                                       : MotionKind::undecided;
}

}  // namespace

ExponentAverage::ExponentAverage(const Problem& problem, const Vector& start, double tolerance)
    : problem_(problem),
      motion_(problem.is_map() ? tangent_map(problem, start)
                               : std::make_unique<TangentFlow>(problem, start, tolerance)) {
  restart();
}

void ExponentAverage::pass_transient(long steps) {
  const long aligning = steps / 5;
  end_ = motion_->coast(steps - aligning);
  coasted_ = motion_->time();
  follow(aligning);
  restart();
}

void ExponentAverage::restart() {
  checkpoints_ = {{motion_->time(), motion_->growth()}};
  low_ = high_ = motion_->state();
}

/// A long orbit keeps only every other one of them from time to time, so that it needs little memory.
void ExponentAverage::add_checkpoint() {
  if (constexpr std::size_t most = 16'384; checkpoints_.size() == most) {
    checkpoints_ = list_of(positions_below(most / 2), [this](Index k) { return checkpoints_[2 * k]; });
    steps_between_checkpoints_ *= 2;
  }
  checkpoints_.push_back({motion_->time(), motion_->growth()});
}

bool ExponentAverage::follow(long steps, double until, const std::function<void(TangentMotion&)>& watch) {
  const double last = checkpoints_.front().time + until;
  for (long step = 1; step <= steps && motion_->time() < last && !end_; ++step) {
    if (end_ = motion_->advance(); end_) {
      break;
    }
    low_ = low_.cwiseMin(motion_->state());
    high_ = high_.cwiseMax(motion_->state());
    if (watch) {
      watch(*motion_);
    }
    if (step % steps_between_checkpoints_ == 0 || step == steps || motion_->time() >= last) {
      add_checkpoint();
    }
  }
  return !end_;
}

ExponentAverage::Estimate ExponentAverage::estimate() const {
  const Index count = std::ssize(checkpoints_) - 1;
  const Index stretches = std::min<Index>(count, 16);
  const auto mean_between = [&](Index first, Index last) {
    return Vector((checkpoints_[last].growth - checkpoints_[first].growth) /
                  (checkpoints_[last].time - checkpoints_[first].time));
  };
  const Vector means = mean_between(0, count);
  Vector squares = Vector::Zero(means.size());
  for (Index k = 0; k < stretches; ++k) {
    const Index first = k * count / stretches;
    const Index last = (k + 1) * count / stretches;
    const double share = (checkpoints_[last].time - checkpoints_[first].time) / time();
    squares += (share * (mean_between(first, last) - means)).cwiseAbs2();
  }
  // The imaginary parts carry the errors along, while the exponents of the conserved totals are taken out.
  Spectrum sorted = list_of(positions_below(means.size()), [&](Index i) {
    return Complex(means[i], 2 * std::sqrt(squares[i] * static_cast<double>(stretches) /
                                           static_cast<double>(stretches - 1)));
  });
  if (problem_.is_map()) {
    sorted.resize(sorted.size() - problem_.conservation().size());  // A map loses those directions at once.
  } else {
    problem_.conservation().remove_artefacts(sorted);
  }
  if (means.allFinite()) {
    std::ranges::sort(sorted, std::greater(), [](const Complex& z) { return z.real(); });
  }
  Estimate estimate{list_of(sorted, [](const Complex& z) { return z.real(); }),
                    list_of(sorted, [](const Complex& z) { return z.imag(); })};
  // A motion that does not rest has one exponent 0, so the nearest shows the error of the method. That may be
  // of any size where two exponents 0 have been split.
  const double along_flow = std::abs(motion_->bias() / (checkpoints_.back().time - coasted_));
  const double bias = problem_.is_map() ? 1 / time() : std::max(along_flow, means.cwiseAbs().minCoeff());
  for (double& error : estimate.errors) {
    error = std::max(error, bias);
  }
  if (stretches == 16 && !end_) {
    const double least_of_halves =
        std::min(mean_between(0, count / 2).maxCoeff(), mean_between(count / 2, count).maxCoeff());
    estimate.verdict = problem_.is_map() ? verdict_of_map(problem_, estimate, time(), least_of_halves)
                                         : verdict_of(estimate, time(), least_of_halves, along_flow);
  }
  return estimate;
}

ChaoticAttractor ExponentAverage::report() const {
  const Estimate found = estimate();
  ChaoticAttractor attractor{
      found.exponents.front(),        found.errors.front(),        time(),
      problem_.state_values(state()), problem_.state_values(low_), problem_.state_values(high_)};
  if (problem_.is_forced()) {
    // It holds every phase of the forcing, however late.
    attractor.min.back().value = -1e300;
    attractor.max.back().value = 1e300;
  }
  return attractor;
}

std::vector<ChaoticAttractor> chaotic_attractors(const Problem& problem, const std::vector<Vector>& starts) {
  constexpr long steps = 12'000;
  constexpr int most_failures = 2;
  constexpr std::size_t most_attractors = 4;
  std::vector<ChaoticAttractor> attractors;
  if (problem.dimension() < 3 || problem.states() > most_states::structure_examined) {
    return attractors;
  }
  int failures = 0;
  for (const Vector& start : starts) {
    const auto is_known = [&](const Vector& state) {
      return std::ranges::any_of(attractors,
                                 [&](const ChaoticAttractor& each) { return is_within(each, state); });
    };
    if (failures == most_failures || attractors.size() == most_attractors || is_known(start)) {
      continue;
    }
    ExponentAverage average(problem, start, 1e-8);
    average.follow(steps / 8);
    average.restart();
    // Weak chaos needs longer to stand clear of its error.
    const auto is_promising = [&] {
      const auto estimate = average.estimate();
      return estimate.verdict != MotionKind::chaotic && estimate.exponents.front() * average.time() > 8;
    };
    for (int round = 0; average.follow(steps) && round < 3 && is_promising(); ++round) {
    }
    // A population that underflows leaves the orbit of a map on one that repels, but only across its plane.
    const auto is_periodic = [&] {
      Vector u = average.state();
      const auto orbit =
          problem.is_map() && (u.array() == 0).any() ? periodic_attractor_of(problem, u, 200, 64) : Failure{};
      return static_cast<bool>(orbit);
    };
    if (average.estimate().verdict != MotionKind::chaotic || is_periodic()) {
      ++failures;
    } else if (ChaoticAttractor found = average.report(); !is_known(average.state())) {
      // An angle may go round.
      const auto is_inside = [&](Index i) {
        return problem.turn(i) > 0 || (problem.margin(i, found.min[i].value) >= -tolerance::on_bound &&
                                       problem.margin(i, found.max[i].value) >= 0);
      };
      if (std::ranges::all_of(positions_below(problem.states()), is_inside)) {
        attractors.push_back(std::move(found));
      } else {
        ++failures;
      }
    }
  }
  return attractors;
}

}  // namespace arcfold
