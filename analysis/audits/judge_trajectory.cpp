#include <cmath>
#include <optional>

#include <fmt/core.h>

#include "analysis/audits/compare.hpp"
#include "analysis/audits/illustrate.hpp"
#include "analysis/audits/judge.hpp"
#include "analysis/audits/wording.hpp"
#include "core/linear/dense.hpp"
#include "results/lookup.hpp"

namespace arcfold::audits {
namespace {

/// Relative to the range that a state has covered, and to a cycle's amplitude.
constexpr double near_equilibrium = 1e-6;
constexpr double near_cycle = 1e-3;

/// Where a trajectory ends. At most one of `equilibrium` and `cycle` is set.
struct Fate {
  const Equilibrium* equilibrium = nullptr;
  const Cycle* cycle = nullptr;
  std::string lost{};  ///< A state that starts positive, is bounded by zero in the box, and falls below it.

  bool operator==(const Fate&) const = default;
};

bool has_settled(const Result& motion, const Equilibrium& equilibrium) {
  return is_stable(equilibrium) && std::ranges::all_of(equilibrium.state, [&](const NamedValue& x) {
           const std::vector<double>& values = column_of(motion.columns, x.name);
           const auto [least, greatest] = std::ranges::minmax(values);
           return std::abs(values.back() - x.value) <=
                  near_equilibrium * std::max(greatest - least, std::abs(x.value));
         });
}

/// Whether one more period from the end of `motion` has the extremes of the cycle.
bool has_settled(const Trial& trial, const Result& motion, const Cycle& cycle) {
  if (!cycle.stable) {
    return false;
  }
  Values end;
  for (const std::string& name : motion.model.states) {
    end.push_back({name, column_of(motion.columns, name).back()});
  }
  const Result turn = trial.from(end).simulate({.until = cycle.period, .points = 4000});
  return std::ranges::all_of(end, [&](const NamedValue& x) {
    const auto [least, greatest] = std::ranges::minmax(column_of(turn.columns, x.name));
    const double low = value_of(cycle.min, x.name);
    const double high = value_of(cycle.max, x.name);
    return std::max(std::abs(least - low), std::abs(greatest - high)) <=
           near_cycle * (high - low) + near_equilibrium * magnitude(cycle.max);
  });
}

std::optional<Fate> fate_of(const Trial& trial, const Result& motion, const Result& attractors) {
  for (const Range& bound : attractors.settings.box) {
    const std::vector<double>& values = column_of(motion.columns, bound.name);
    const auto [least, greatest] = std::ranges::minmax(values);
    if (bound.lower == 0 && values.front() > 0 && least < -near_cycle * greatest) {
      return Fate{.lost = bound.name};
    }
  }
  if (motion.status != Status::finished) {
    throw Undecided(joined(motion.warnings, "; "));
  }
  for (const Equilibrium& equilibrium : attractors.equilibria) {
    if (has_settled(motion, equilibrium)) {
      return Fate{.equilibrium = &equilibrium};
    }
  }
  for (const Cycle& cycle : attractors.cycles) {
    if (has_settled(trial, motion, cycle)) {
      return Fate{.cycle = &cycle};
    }
  }
  return std::nullopt;
}

/// On the edge of a basin, such as a line of symmetry, rounding decides the fate. Then a start that is moved
/// a little to one side or the other ends elsewhere.
bool is_on_an_edge(const Trial& trial, const Result& motion, const Result& attractors, const Fate& fate,
                   double time) {
  return std::ranges::any_of(std::array{1e-9, -1e-9}, [&](double nudge) {
    Values start = motion.settings.from.front();
    for (std::size_t i = 0; i < start.size(); ++i) {
      start[i].value *= 1 + nudge * scatter(static_cast<Index>(i));
    }
    const auto other = fate_of(trial, trial.from(start).simulate({.until = time}), attractors);
    return other && *other != fate;
  });
}

void judge_fate(const Trial& trial, const Fate& fate, double time, Finding& finding) {
  const Claim& claim = trial.claim();
  if (!fate.lost.empty()) {
    // Past that moment the equations no longer describe the population, so they say nothing of the others.
    const bool is_as_stated = claim.ends.empty() && claim.dies_out == fate.lost;
    const Verdict otherwise = claim.ends == "cycle" ? Verdict::refuted : Verdict::inconclusive;
    finding.add(is_as_stated ? Verdict::confirmed : otherwise,
                fmt::format("{} falls through zero before t = {}", fate.lost, time));
    return;
  }
  if (fate.cycle != nullptr) {
    finding.add(
        confirmed_if(claim.ends != "equilibrium"),
        fmt::format("by t = {} it has settled on a stable cycle of period {:.6g}", time, fate.cycle->period));
  } else {
    finding.add(confirmed_if(claim.ends != "cycle"),
                fmt::format("by t = {} it has settled on the {}; the slowest rate of decay is {:.4g}", time,
                            describe(*fate.equilibrium), -fate.equilibrium->eigenvalues.front().real()));
    compare_state(claim.state, trial.parameters(), fate.equilibrium->state, state_error(*fate.equilibrium),
                  finding);
  }
  if (!claim.dies_out.empty()) {
    const Values& limit = fate.cycle != nullptr ? fate.cycle->max : fate.equilibrium->state;
    finding.add(confirmed_if(std::abs(value_of(limit, claim.dies_out)) <= newton_error * magnitude(limit)));
  }
}

}  // namespace

Finding judge_trajectory(Trial& trial) {
  const Result attractors = Trial(trial).cycles();
  for (const double divisor : {100, 20, 5, 1}) {
    const double time = trial.claim().until / divisor;
    const Result motion = trial.simulate({.until = time});
    if (const auto fate = fate_of(trial, motion, attractors)) {
      if (is_on_an_edge(trial, motion, attractors, *fate, time)) {
        throw Undecided("the start lies on the edge of a basin, where rounding decides its fate");
      }
      Finding finding{.illustrate = [trial, time] { return illustrate_motion(trial, time / 2); }};
      judge_fate(trial, *fate, time, finding);
      return finding;
    }
  }
  throw Undecided(fmt::format(
      "by t = {} it has not settled on a stable equilibrium or cycle{}; a larger 'until' may help",
      trial.claim().until, in_box(attractors)));
}

}  // namespace arcfold::audits
