// The rules for the steps along a family of cycles, and for where it ends.

#include <fmt/format.h>

#include "continuation/cycles/connection_curve.hpp"
#include "continuation/cycles/cycle_family.hpp"

namespace arcfold {
namespace {

/// Watches the folds of a family for snaking. Where orbits leave a saddle cycle and return to it, a family of
/// cycles makes one more turn round that one at each swing of the parameter, for ever. Its folds then tend to
/// two values, at which the manifolds of the saddle cycle touch, and each swing adds the same time to its
/// period.
class Snaking {
 public:
  /// The end of the family, once a step of this length has shown that it snakes.
  std::optional<End> end_after(const CycleFamily& family, const Sample& from, const Sample& to,
                               double length) {
    if (!(from.tangent[0] * to.tangent[0] < 0)) {
      return std::nullopt;
    }
    // The slope of the parameter is taken to be linear within the step.
    const double share = from.tangent[0] / (from.tangent[0] - to.tangent[0]);
    folds_.push_back({from.u[0] + share * length * from.tangent[0] / 2,
                      std::lerp(family.period(from), family.period(to), share)});
    if (folds_.size() < 7) {
      return std::nullopt;
    }
    const auto back = [this](std::size_t k) { return folds_[folds_.size() - 1 - k]; };
    const double width = std::abs(back(0).parameter - back(1).parameter);
    const auto gain = [&](std::size_t k) { return back(k).period - back(k + 2).period; };
    const auto drift = [&](std::size_t k) {
      return std::abs(back(k).parameter - back(k + 2).parameter) / width;
    };
    const auto has_settled = [&](std::size_t k) {
      return drift(k) < std::clamp(0.7 * drift(k + 2), 1e-3, 1e-2) && gain(k) > 0.01 * back(k).period &&
             std::abs(gain(k) - gain(k + 2)) < 0.03 * gain(k);
    };
    if (!(width > 1e4 * family.parameter_noise(to) && has_settled(0) && has_settled(1) && has_settled(2))) {
      return std::nullopt;
    }
    const Problem& problem = family.problem();
    return End{EndReason::snaking,
               fmt::format("{} swings between about {:.5g} and {:.5g} without end, and each swing adds about "
                           "{:.3g} to the period",
                           problem.name(problem.states()), std::min(back(0).parameter, back(1).parameter),
                           std::max(back(0).parameter, back(1).parameter), (gain(0) + gain(1)) / 2)};
  }

 private:
  struct Fold {
    double parameter;
    double period;
  };

  std::vector<Fold> folds_;
};

class FamilyRule final : public CycleRule {
 public:
  FamilyRule(CycleFamily& family, int direction, const Vector& weights)
      : CycleRule(family, direction, weights, 1e-3),
        family_(family),
        weights_(weights),
        direction_(direction) {}

  bool admits(const Sample& from, const Sample& to) override {
    const double length = (to.u - from.u).cwiseProduct(weights_).norm();
    const bool is_exact = family_.problem().system().is_smooth() && !family_.problem().is_callback();
    if (!CycleRule::admits(from, to) ||
        (is_exact && (hides_folds(from, to, length) || leaves_family(from, to, length)))) {
      return false;
    }
    test_slope_ = (to.tests[CycleCurve::fold_test] - from.tests[CycleCurve::fold_test]) / length;
    return true;
  }

  /// A family ends at infinite period once the parameter has settled and the orbit is seen to reach a saddle
  /// or a fold. A canard also has a settled parameter, but no such equilibrium.
  std::optional<End> end_after(const Sample& from, const Sample& to) override {
    const Problem& problem = family_.problem();
    reward_progress(to);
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
    if (period > CycleFamily::most_growth_of_period * least_period_) {
      return End{EndReason::stalled, "its period has grown ten-thousandfold, and it approaches no loop"};
    }
    if (auto end = snaking_.end_after(family_, from, to,
                                      direction_ * (to.u - from.u).cwiseProduct(weights_).norm())) {
      return end;
    }
    if (halves_within_errors(from, to)) {
      return End::at(PointType::period_doubling);
    }
    return winds_onto_loop(from, to) ? End::at(PointType::infinite_period) : CycleRule::end_after(from, to);
  }

 private:
  void reward_progress(const Sample& to) {
    const Problem& problem = family_.problem();
    const Index p = problem.states();
    if (to.modes.stability() == Stability::stable && to.is_inside()) {
      const Interval before = stable_range_.value_or(to.u[0]);
      stable_range_ = {std::min(before.lo, to.u[0]), std::max(before.hi, to.u[0])};
      problem.monitor().earn((stable_range_->width() - before.width()) /
                             (problem.upper()[p] - problem.lower()[p]));
    }
  }

  /// The errors of a mesh differ between the halves of a doubled cycle. That breaks the pitchfork in which
  /// its family ends, and would give the family a false fold there. So it ends once its halves are all but
  /// equal, and its multiplier is so near 1 that those errors begin to show.
  [[nodiscard]] bool halves_within_errors(const Sample& from, const Sample& to) const {
    const double blur = std::min(60 * mesh_error(), 1e-4);
    const auto is_blurred = [=](const Complex& z) { return std::abs(z - 1.0) < blur; };
    return to.amplitude < std::min(1e-2, 0.9 * from.amplitude) &&
           std::ranges::any_of(spectrum_of(to), is_blurred) &&
           family_.collocation().amplitude(family_.weighed(to, weights_)) > 10 * to.amplitude;
  }

  /// Three folds can hide in one step, where the parameter moves little beside its range. The change of the
  /// parameter must therefore agree with its slopes at both ends, however small they are.
  [[nodiscard]] bool hides_folds(const Sample& from, const Sample& to, double length) const {
    const double before = direction_ * length * from.tangent[0];
    const double after = direction_ * length * to.tangent[0] / to.tangent.cwiseProduct(weights_).norm();
    // On a moving mesh Newton's method ends early, and leaves the tangents less accurate.
    const double noise = family_.parameter_noise(to) * (family_.moves(to) ? 1 + 100 * length : 1.0);
    return length > 1e-3 && std::abs(to.u[0] - from.u[0] - (before + after) / 2) >
                                0.2 * std::max(std::abs(before), std::abs(after)) + noise;
  }

  /// A step past the tip of a narrow pitchfork lands on the other family, with hardly a turn. It shows in a
  /// multiplier that was about to pass 1, and has turned back instead.
  [[nodiscard]] bool leaves_family(const Sample& from, const Sample& to, double length) const {
    constexpr Index test = CycleCurve::fold_test;
    const double expected = from.tests[test] + test_slope_ * length;
    // Toward a Hopf point the test falls with the square of the amplitude, and never gets to 0.
    const double toward_hopf = from.tests[test] * std::pow(to.amplitude / from.amplitude, 2);
    return family_.problem().states() > 2 && length > 1e-4 &&
           std::abs(to.tests[test] / toward_hopf - 1) > 0.1 && from.tests[test] * expected < 0 &&
           to.tests[test] * expected < 0 && std::abs(expected) > 10 * to.noise[test] &&
           from.tangent[0] * to.tangent[0] > 0;
  }

  /// Toward a loop to a saddle-focus the parameter winds for ever, with a fold at each turn (Shilnikov). The
  /// family ends once the turns are tiny or many, and the loop is found between the last two.
  bool winds_onto_loop(const Sample& from, const Sample& to) {
    constexpr std::size_t most_turns = 8;
    if (family_.period(to) < family_.period(from)) {
      turns_.clear();
    }
    if (from.tangent[0] * to.tangent[0] >= 0) {
      return false;
    }
    const double gap = turns_.empty() ? infinity : std::abs(to.u[0] - turns_.back());
    if (!(gap < std::exchange(last_gap_, gap))) {
      turns_.erase(turns_.begin(), turns_.end() - (turns_.empty() ? 0 : 1));
    }
    turns_.push_back(to.u[0]);
    const Problem& problem = family_.problem();
    if (turns_.size() < (gap < 3e-5 * problem.scale(problem.states(), to.u[0]) ? 3 : most_turns)) {
      return false;
    }
    const auto loop = start_on_connection(problem, family_.orbit(to), PointType::infinite_period);
    return loop && (loop->sample.u[0] - to.u[0]) * (loop->sample.u[0] - *(turns_.end() - 2)) < 0;
  }

  CycleFamily& family_;
  const Vector& weights_;
  double direction_;
  Snaking snaking_;
  std::optional<Interval> stable_range_;  ///< Spans the parameter's values at the stable samples so far.
  double test_slope_ = 0.0;               ///< Of the test for a multiplier 1, over the last step.
  std::vector<double>
      turns_;  ///< The parameter at the last turns, for as long as they close in and the period grows.
  double last_gap_ = infinity;
  double least_period_ = infinity;
  int flat_steps_ = 0;
};

}  // namespace

std::unique_ptr<StepRule> CycleFamily::new_rule(int direction, const Vector& weights) {
  return std::make_unique<FamilyRule>(*this, direction, weights);
}

}  // namespace arcfold
