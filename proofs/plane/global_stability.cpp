#include "proofs/plane/global_stability.hpp"

#include <fmt/core.h>

#include "proofs/algebra/roots.hpp"
#include "proofs/algebra/subdivision.hpp"
#include "proofs/plane/absorbing_box.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

class GlobalStability {
 public:
  GlobalStability(const PlanarFacts& facts, const Box& target, Effort& effort)
      : facts_(facts),
        equations_(facts.equations),
        target_(target),
        effort_(effort),
        graph_(equations_.graph),
        rates_(graph_, equations_.rates, 2),
        quotients_(graph_, equations_.quotients) {}

  Outcome<Decision> decide() {
    if (const auto objection = counterexample()) {
      return Decision{false, *objection};
    }
    Outcome<Decision> decision =
        Failure{Cause::diverged, "orbits leave the box, and no bound on them was found"};
    const auto is_open = [&] { return !decision && !is_final(decision.failure()); };
    if (is_in_quadrant(equations_, facts_.box)) {
      const auto absorbing = absorbing_box(equations_, facts_.scale, effort_);
      decision = absorbing ? decide_within(*absorbing, "every orbit in the open quadrant is bounded")
                           : absorbing.failure();
    }
    if (is_open() && is_bounded(facts_.box) && holds_its_orbits()) {
      decision = decide_within(facts_.box, "no orbit leaves the box");
    }
    if (is_open() && !has_counted_) {
      const auto count = count_cycles(equations_, facts_.box, facts_.scale, {}, effort_);
      decision = count && count->unlisted ? judge_cycle(*count->unlisted) : decision;
    }
    if (is_open() && is_bounded(facts_.box)) {
      decision = decide_from_outside().value_or(decision);
    }
    return decision;
  }

 private:
  [[nodiscard]] bool is_on_plane(const Box& state, Index i) const {
    return equations_.is_factored(i) && state[i].magnitude() == 0;
  }
  [[nodiscard]] bool is_off_planes(const Box& state) const {
    return std::ranges::all_of(std::array{0, 1},
                               [&](Index i) { return !equations_.is_factored(i) || sign_of(state[i]) != 0; });
  }
  /// Whether the states are starts that the claim covers. A plane can be invariant without a factor, as that
  /// of x' = sin(x) is, so a state that may be zero counts only if the flow crosses its plane.
  [[nodiscard]] bool are_starts(const Box& states) const {
    return lies_in(states, facts_.box) && is_off_planes(states) &&
           std::ranges::all_of(std::array{0, 1},
                               [&](Index i) { return sign_of(states[i]) != 0 || is_crossed(i); });
  }
  [[nodiscard]] bool is_crossed(Index i) const {
    return std::ranges::any_of(std::array{0.37, 1.0, -0.61}, [&](double share) {
      Box point(2);
      point[1 - i] = share * facts_.scale[1 - i];
      const Image image = rates_.values().over(point);
      return image.is_smooth && image.is_nonzero[i];
    });
  }

  /// The sign of the rate per capita of a state that is zero, which is the eigenvalue across its plane.
  [[nodiscard]] int invasion(const Box& state, Index i) const {
    const Image image = quotients_.over(state);
    return is_on_plane(state, i) && image.is_smooth ? sign_of(image.values[i]) : 0;
  }

  /// Whether an equilibrium on an invariant plane attracts some start, along a stable manifold that leaves
  /// it.
  [[nodiscard]] bool attracts_starts(const Box& state) const {
    const auto is_surrounded = [&](Index i) {
      return is_on_plane(state, i) ? facts_.box[i].contains(0.0) : facts_.box[i].has_inside(state[i]);
    };
    const auto is_attracting = [&](Index i) { return !is_on_plane(state, i) || invasion(state, i) < 0; };
    return !facts_.has_total && (is_on_plane(state, 0) || is_on_plane(state, 1)) && is_surrounded(0) &&
           is_surrounded(1) && is_attracting(0) && is_attracting(1);
  }

  /// Why some orbit does not tend to the target, if that is quickly seen.
  std::optional<std::string> counterexample() {
    // The orbits that tend to an equilibrium with an unstable direction fill no area.
    if (const auto j = rates_.jacobian(target_); j && (trace(*j).lo > 0 || determinant(*j).hi < 0)) {
      return "it is unstable";
    }
    for (const Box& other : facts_.equilibria) {
      if (!meet(other, target_) && (are_starts(other) || attracts_starts(other))) {
        return (are_starts(other) ? "there is another equilibrium at " : "some orbits tend to ") +
               equations_.describe(other);
      }
    }
    for (const ProvedCycle& cycle : facts_.cycles) {
      if (are_starts(cycle.chart.states(cycle.point))) {
        return "there is a cycle";
      }
    }
    return facts_.has_total ? std::nullopt : barrier();
  }

  /// A line that parts some starts from the target for good.
  std::optional<std::string> barrier() {
    for (const Index i : {0, 1}) {
      const Interval& side = facts_.box[i];
      if (equations_.has_invariant_plane(i) &&
          (target_[i].lo > 0 ? side.lo < 0 : target_[i].hi < 0 && side.hi > 0)) {
        return "no orbit crosses the plane " + equations_.names[i] + " = 0";
      }
      for (const auto& [bound, outward] : {std::pair(side.lo, -1), {side.hi, 1}}) {
        if (std::isfinite(bound) && sign_of(target_[i] - bound) == -outward &&
            is_point_of_no_return(i, bound, outward)) {
          return "orbits leave for good through " + fmt::format("{} = {}", equations_.names[i], bound);
        }
      }
    }
    return std::nullopt;
  }

  /// Whether the whole line x_i = bound is crossed one way only, as far as orbits from the box can reach it.
  bool is_point_of_no_return(Index i, double bound, int outward) {
    const Index other = 1 - i;
    Box line(2, Interval::entire());
    line[i] = bound;
    if (equations_.has_invariant_plane(other)) {
      line[other] = facts_.box[other].hi > 0 ? Interval(0.0, infinity) : Interval(-infinity, 0.0);
    }
    return uniform_sign(equations_, equations_.rates[i], line, facts_.scale, effort_) == outward;
  }

  /// Whether each side of the box is an invariant plane, or is crossed inward.
  bool holds_its_orbits() {
    return std::ranges::all_of(std::array{0, 1, 2, 3}, [&](int number) {
      const Index i = number / 2;
      const bool is_upper = number % 2 == 1;
      Box side = facts_.box;
      side[i] = is_upper ? side[i].hi : side[i].lo;
      return is_on_plane(side, i) || uniform_sign(equations_, equations_.rates[i], side, facts_.scale,
                                                  effort_) == (is_upper ? -1 : 1);
    });
  }

  /// By the theorem of Poincaré and Bendixson, an orbit that stays in the box tends to an equilibrium, a
  /// cycle or a loop of saddles. The count of cycles rules out the last two.
  Outcome<Decision> decide_within(const Box& box, const std::string& boundedness) {
    const auto smooth = prove_smooth(quotients_, box, facts_.scale, effort_,
                                     [&](const Box& cell) { return equations_.describe(cell); });
    if (!smooth) {
      return smooth.failure();
    }
    // Where a rate per capita is positive, an equilibrium lacks that population, and no orbit that has it
    // tends there.
    const auto is_invaded = [&](const Box& cell) {
      const Box growth = quotients_.over(cell).values;
      return (equations_.is_factored(0) && growth[0].lo > 0) ||
             (equations_.is_factored(1) && growth[1].lo > 0);
    };
    const auto zeros = all_zeros(rates_, box, facts_.scale, equations_, effort_, is_invaded);
    if (!zeros) {
      return zeros.failure();
    }
    for (const Box& zero : *zeros) {
      if (is_invaded(zero) || is_one_to_one(rates_, hull(zero, target_))) {
        continue;
      }
      Vector guess = middle(zero);
      for (const Index i : {0, 1}) {
        guess[i] = zero[i].contains(0.0) ? 0.0 : guess[i];
      }
      const auto other = enclose_equilibrium(equations_, guess, facts_.scale);
      const bool is_same = other && is_one_to_one(rates_, hull(zero, *other));
      if (is_same && !meet(*other, target_) && (are_starts(*other) || attracts_starts(*other))) {
        return Decision{false, "some orbits tend to " + equations_.describe(*other)};
      }
      return Failure{Cause::other_solution, "orbits may tend to " + equations_.describe(zero)};
    }
    has_counted_ = true;
    const auto count = count_cycles(equations_, box, facts_.scale, {}, effort_);
    if (!count) {
      return count.failure();
    }
    if (!count->unlisted) {
      return Decision{
          true, boundedness + ", no other equilibrium attracts one, and cycles and loops are ruled out by " +
                    count->method};
    }
    return judge_cycle(*count->unlisted);
  }

  [[nodiscard]] Outcome<Decision> judge_cycle(const UnlistedCycle& cycle) const {
    const std::string where = "there is a cycle near " + equations_.describe(cycle.states);
    return are_starts(cycle.states) ? Outcome(Decision{false, where}) : Failure{Cause::other_solution, where};
  }

  /// For a box that orbits leave, and return to.
  std::optional<Outcome<Decision>> decide_from_outside() {
    const Vector sides = Vector::NullaryExpr(2, [&](Index i) { return sign_of(facts_.box[i]); });
    for (const Index i : {0, 1}) {
      if (equations_.is_factored(i) && sides[i] == 0 && !is_on_plane(target_, i)) {
        return std::nullopt;  // The border of the box meets an invariant plane, whose orbits cannot tend to
                              // it.
      }
    }
    const Chart chart(equations_, sides, facts_.scale);
    const auto ellipse =
        chart.covers(target_) ? lyapunov_ellipse(chart, chart.coordinates(target_)) : Failure{};
    if (!ellipse || ellipse->direction < 0) {
      return Failure{Cause::singular, "it is not proved to be a sink"};
    }
    const Box box = chart.coordinates(facts_.box);
    if (const auto around = enclose_by_one_turn(chart, *ellipse, box, effort_)) {
      auto decision = decide_within(chart.states(*around), "one turn of an orbit surrounds the box");
      if (decision || is_final(decision.failure())) {
        return decision;
      }
    }
    const auto followed = follow_border(chart, *ellipse, box, effort_);
    return followed ? Outcome(Decision{true, "every orbit from the border of the box tends to it"})
                    : followed.failure();
  }

  const PlanarFacts& facts_;
  const Equations& equations_;
  const Box& target_;
  Effort& effort_;
  Graph graph_;
  SmoothMap rates_;
  Evaluator quotients_;
  bool has_counted_ = false;
};

}  // namespace

Outcome<Decision> decide_global_stability(const PlanarFacts& facts, const Box& equilibrium, Effort& effort) {
  return GlobalStability(facts, equilibrium, effort).decide();
}

}  // namespace arcfold::proofs
