#include "core/field/time_stops.hpp"

#include <algorithm>
#include <deque>
#include <functional>
#include <limits>

#include "support/constants.hpp"

namespace arcfold {
namespace {

constexpr int fewest_spans = 2000;

}  // namespace

TimeStops::TimeStops(const System& system, double until)
    : pieces_(system, Pieces::Terms::of_time),
      until_(until),
      longest_(until / fewest_spans),
      length_(longest_) {}

TimeStops::Stop TimeStops::after(double time) {
  const double end = std::min(time + length_, until_);
  const auto jump = first_jump(time, end);
  std::optional<double> pulse;
  while (const auto earlier = excursion(time, pulse.value_or(jump ? jump->time : end))) {
    pulse = earlier;
  }
  if (pulse) {
    // A long span from the top of this pulse would take the next ones for ordinary values.
    length_ = std::max((*pulse - time) / 8, 1e-12 * *pulse);
    return {*pulse, *pulse};
  }
  length_ = std::min(2 * length_, longest_);
  // The end of the span is a stop too, since it may itself lie within a pulse.
  return jump.value_or(Stop{end, end});
}

/// Bisection, from the left, of the spans that are not proved to lie in one piece.
std::optional<TimeStops::Stop> TimeStops::first_jump(double from, double to) {
  constexpr long trials_per_doubling = 4096;
  double coarseness = 2 * epsilon;
  std::vector<Interval> pending{{from, to}};
  for (long trials = 1; pieces_.size() > 0 && !pending.empty(); ++trials) {
    const Interval span = pending.back();
    pending.pop_back();
    if (pieces_.hold({span})) {
      continue;
    }
    // Where a condition only touches its threshold, intervals need ever more spans. The search then coarsens.
    coarseness *= trials % trials_per_doubling == 0 ? 2 : 1;
    if (span.width() > coarseness * std::max(span.hi, epsilon * until_)) {
      pending.insert(pending.end(), {{span.mid(), span.hi}, {span.lo, span.mid()}});
      continue;
    }
    double beyond = span.hi;
    for (double gap = span.width(); beyond < until_ && !pieces_.hold({beyond}); gap *= 2) {
      beyond = std::min(beyond + gap, until_);
    }
    return Stop{span.lo, beyond};
  }
  return std::nullopt;
}

/// A time at which some term lies farther outside its values at the two ends than those lie apart.
std::optional<double> TimeStops::excursion(double from, double to) {
  constexpr int most_trials = 200;
  Box bands = pieces_.terms_on({from});
  std::ranges::transform(
      bands, pieces_.terms_on({to}), bands.begin(), [](const Interval& a, const Interval& b) {
        const Interval ends = hull(a, b);
        return ends + Interval(-1.0, 1.0) * (ends.width() + 1e-9 * ends.magnitude() + 1e-200);
      });
  const auto may_leave = [](const Interval& band, const Interval& x) {
    return x.lo < band.lo || x.hi > band.hi;
  };
  const auto leaves = [](const Interval& band, const Interval& x) {
    return x.hi < band.lo || x.lo > band.hi;
  };
  const auto any_term = [&](const Interval& span, auto test) {
    return !std::ranges::equal(bands, pieces_.terms_on({span}), std::not_fn(test));
  };
  std::deque<Interval> pending{{from, to}};
  for (int trials = 0; trials < most_trials && !pending.empty(); ++trials) {
    const Interval span = pending.front();
    pending.pop_front();
    if (span.width() <= 1e-13 * span.hi || !any_term(span, may_leave)) {
      continue;
    }
    if (any_term(span.mid(), leaves)) {
      return span.mid();
    }
    pending.insert(pending.end(), {{span.lo, span.mid()}, {span.mid(), span.hi}});
  }
  return std::nullopt;
}

}  // namespace arcfold
