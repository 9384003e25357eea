// The rules for the steps along a branch of equilibria.

#include "continuation/engine/corrector.hpp"
#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/points/branch_point.hpp"

namespace arcfold {
namespace {

/// Where in the step the determinant of the bordered Jacobian changes its sign, if it does. Its sign is that
/// of the parameter's share of the tangent times (-1)^(the number of unstable eigenvalues), so those can tell
/// where the solver does not give the determinant itself.
std::optional<double> determinant_zero(const Sample& from, const Sample& to) {
  const auto zero_of = [&](Index k) {
    return from.tests[k] * to.tests[k] < 0 ? std::optional(from.tests[k] / (from.tests[k] - to.tests[k]))
                                           : std::nullopt;
  };
  if (!std::isnan(from.tests[EquilibriumCurve::determinant_test])) {
    return zero_of(EquilibriumCurve::determinant_test);
  }
  const auto is_clear = [](const Sample& sample) {
    constexpr Index k = EquilibriumCurve::fold_test;
    return sample.modes.is_known && sample.modes.neutral == 0 && std::abs(sample.tests[k]) > sample.noise[k];
  };
  const bool changes_parity = (from.modes.unstable + to.modes.unstable) % 2 == 1;
  if (changes_parity == zero_of(EquilibriumCurve::fold_test).has_value() || !is_clear(from) ||
      !is_clear(to)) {
    return std::nullopt;
  }
  std::optional<double> share;
  for (Index k = 0; !share && k < from.tests.size(); ++k) {
    share = zero_of(k);
  }
  return share;
}

class EquilibriumRule final : public StepRule {
 public:
  EquilibriumRule(EquilibriumCurve& curve, int direction)
      : curve_(curve), problem_(curve.problem()), direction_(direction) {}

  /// A large model's steps are measured by their root mean square, in which one patch hardly counts.
  double longest_step(const Sample& from) override {
    if (OrbitRows* const orbits = curve_.orbit_rows()) {
      return orbits->longest_step(from, direction_);
    }
    return problem_.is_sparse()
               ? 0.15 / from.tangent.cwiseQuotient(problem_.scale(from.u)).lpNorm<Eigen::Infinity>()
               : infinity;
  }

  bool admits(const Sample& from, const Sample& to) override {
    if (hops_at_corner(from, to) || lands_on_kinked_plane(from, to) ||
        (problem_.is_sparse() && has_jump_in_one_state(from, to))) {
      return false;
    }
    if (OrbitRows* const orbits = curve_.orbit_rows();
        orbits != nullptr && !orbits->is_continuous(from, to)) {
      return false;
    }
    // The determinant also changes sign when a step jumps the neck between two branches that nearly cross.
    const auto share = determinant_zero(from, to);
    if (!share || curve_.has_kink_between(from.tests, to.tests)) {
      return true;
    }
    const double step = problem_.distance(from.u, to.u);
    const auto crossing =
        locate_branch_point(problem_, curve_.face(), from.u + *share * (to.u - from.u), 2 * step);
    if (crossing) {
      return true;
    }
    // A neck that is narrower than the solver's errors must be jumped, and so must a degenerate point.
    const bool is_neck = crossing.failure().cause == Cause::other_solution;
    return step < (problem_.is_sparse() ? (is_neck ? 1e-6 : 2e-3)
                                        : problem_.noise().of_double_root(is_neck ? 0.0 : 1e-4));
  }

  std::optional<End> end_after(const Sample& /*from*/, const Sample& to) override {
    if (!curve_.is_asymptotic(to.u)) {
      return std::nullopt;
    }
    return End{EndReason::unbounded,
               "a state grows without bound as " + problem_.name(problem_.states()) + " tends to 0"};
  }

 private:
  /// Whether the change of some state disagrees with its slopes at both ends of the step, as it does where
  /// one patch has passed a pair of folds.
  [[nodiscard]] bool has_jump_in_one_state(const Sample& from, const Sample& to) const {
    const Vector change = to.u - from.u;
    const Vector normal = from.tangent.cwiseQuotient(problem_.norm_scale(from.u).cwiseAbs2());
    const Vector expected = normal.dot(change) / 2 *
                            (from.tangent / normal.dot(from.tangent) + to.tangent / normal.dot(to.tangent));
    const Vector allowed = 0.2 * change.cwiseAbs() + 0.02 * (from.u.cwiseAbs() + 0.01 * problem_.typical());
    return ((change - expected).array().abs() > allowed.array()).any();
  }

  /// A branch that meets an invariant plane at a kink need not go on beyond it. Newton's method then finds
  /// the branch within that plane.
  bool lands_on_kinked_plane(const Sample& from, const Sample& to) {
    const auto lands = [&](Index i) {
      const auto is_on_plane = [&](const Sample& sample) {
        return std::abs(sample.u[i]) + std::abs(sample.tangent[i]) <
               tolerance::on_plane * problem_.scale(i, 0.0);
      };
      return problem_.system().plane(i) != Plane::crossed && is_on_plane(to) && !is_on_plane(from);
    };
    return !problem_.system().kinks().empty() &&
           std::ranges::any_of(positions_below(problem_.states()), lands) && curve_.lies_on_kink(to.u);
  }

  /// Just beyond a corner Newton's method hops from side to side, in steps that pass for rounding.
  bool hops_at_corner(const Sample& from, const Sample& to) {
    if (curve_.meaning(to.tests.size() - 1).first != EquilibriumCurve::Test::kink ||
        problem_.distance(from.u, to.u) >= 1e-4) {
      return false;
    }
    Corrector corrector(curve_, to);
    Sample again = to;
    const auto linear = corrector.find_tangent(again, to.tangent);
    Vector step;
    if (linear) {
      (*linear)->newton_step(step);
    }
    return !linear || !(corrector.norm(step) < problem_.noise().of_slopes(1e-11));
  }

  EquilibriumCurve& curve_;
  const Problem& problem_;
  int direction_;
};

}  // namespace

std::unique_ptr<StepRule> EquilibriumCurve::new_rule(int direction, const Vector& /*weights*/) {
  return std::make_unique<EquilibriumRule>(*this, direction);
}

}  // namespace arcfold
