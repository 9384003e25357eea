// The largest Lyapunov exponent, and the maxima of each state, along a parameter.

#include <fmt/format.h>

#include "continuation/chaos/exponents.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/problem/tasks.hpp"
#include "results/lookup.hpp"

namespace arcfold {
namespace {

/// Collects the local maxima of one state. A maximum counts once the state has fallen clearly below it, so
/// that the errors of integration make none.
class Maxima {
 public:
  explicit Maxima(double least_fall) : least_fall_(least_fall) {}

  /// Takes the greatest value in a step, and the last.
  void add(double peak, double last) {
    if (!is_rising_) {
      extreme_ = std::min(extreme_, last);
      is_rising_ = last > extreme_ + least_fall_;
    }
    if (is_rising_) {
      extreme_ = std::max(extreme_, peak);
    }
    if (is_rising_ && last < extreme_ - least_fall_) {
      values_.push_back(std::exchange(extreme_, last));
      is_rising_ = false;
    }
  }

  /// For a map every iterate counts.
  void add_iterate(double value) { values_.push_back(value); }

  /// The last few, in ascending order, with each that repeats given once.
  [[nodiscard]] std::vector<double> distinct() const {
    constexpr std::size_t most = 300;
    std::vector<double> values(values_.end() - static_cast<Index>(std::min(values_.size(), most)),
                               values_.end());
    std::ranges::sort(values);
    const auto repeats =
        std::ranges::unique(values, [this](double a, double b) { return b - a < 10 * least_fall_; });
    values.erase(repeats.begin(), repeats.end());
    return values;
  }

 private:
  double least_fall_;
  double extreme_ =
      infinity;  ///< The least value since the last maximum, or the greatest since the last minimum.
  bool is_rising_ = false;
  std::vector<double> values_;
};

/// What the orbit does at one value of the parameter.
struct Sampled {
  double exponent = undefined;
  double error = undefined;
  double is_chaotic = undefined;
  std::vector<std::vector<double>> maxima{};  ///< For each state.
  std::optional<Failure> failure{};
};

Sampled sample_at(const Problem& problem, double value, double until) {
  const Index n = problem.states();
  const auto steps = static_cast<long>(std::min(1200 * problem.options().budget.effort, 1e9));
  Vector start = problem.starts().front();
  start[n] = value;
  ExponentAverage average(problem, start, 1e-6);
  average.pass_transient(steps);
  auto maxima = list_of(positions_below(n),
                        [&](Index i) { return Maxima(1e-5 * problem.scale(i, average.state()[i])); });
  const auto watch = [&](TangentMotion& motion) {
    for (Index i = 0; i < n; ++i) {
      problem.is_map() ? maxima[i].add_iterate(motion.state()[i])
                       : maxima[i].add(motion.peak(i), motion.state()[i]);
    }
  };
  if (until > 0) {
    average.follow(LONG_MAX, until, watch);
  } else if (average.follow(steps, infinity, watch)) {
    // A periodic motion has shown all its maxima by now. The work goes to those that may be chaotic.
    if (const auto first = average.estimate(); first.exponents.front() * average.time() > 3) {
      average.follow(3 * steps, infinity, watch);
    }
  }
  const Vector& last = average.state();
  if (const auto& end = average.end()) {
    if (end->kind == LimitSet::Kind::equilibrium) {
      return {spectrum_at(problem, last).front().real(), 0.0, 0.0,
              list_of(positions_below(n), [&](Index i) { return std::vector{last[i]}; })};
    }
    return {.failure = end->kind == LimitSet::Kind::failed ? std::optional(end->failure) : std::nullopt};
  }
  const auto estimate = average.estimate();
  const std::size_t first = problem.is_forced() && phase_exponent(estimate.exponents) == 0 ? 1 : 0;
  Sampled sampled{estimate.exponents[first], estimate.errors[first], undefined,
                  list_of(maxima, &Maxima::distinct)};
  if (estimate.verdict != MotionKind::undecided || sampled.exponent < 0) {
    sampled.is_chaotic = estimate.verdict == MotionKind::chaotic ? 1.0 : 0.0;
  }
  for (Index i = 0; i < n; ++i) {
    // A state that has no maximum is at rest, or dying out.
    sampled.maxima[i].resize(std::max<std::size_t>(sampled.maxima[i].size(), 1), last[i]);
  }
  return sampled;
}

}  // namespace

void add_orbit_diagram(const Problem& problem, long points, double until, Result& result) {
  const Index n = problem.states();
  const std::string& parameter = problem.name(n);
  result.columns = {{parameter}};
  for (const char* name : {"exponent", "exponent_error", "chaotic"}) {
    add_column(result.columns, name);
  }
  result.orbit_diagram = list_of(positions_below(n), [&](Index i) {
    return Table{{parameter}, {problem.name(i)}};
  });
  const auto sample = [&](Index k, Problem& own) -> Commit {
    const double value =
        std::lerp(own.lower()[n], own.upper()[n], static_cast<double>(k) / static_cast<double>(points - 1));
    Sampled sampled = sample_at(own, value, until);
    return [&, value, is_whole = !own.monitor().stopped(), sampled = std::move(sampled)] {
      if (!is_whole) {
        return;
      }
      const std::array row{value, sampled.exponent, sampled.error, sampled.is_chaotic};
      for (std::size_t c = 0; c < row.size(); ++c) {
        result.columns[c].values.push_back(row.at(c));
      }
      for (std::size_t i = 0; i < sampled.maxima.size(); ++i) {
        Table& table = result.orbit_diagram[i];
        append(table[1].values, sampled.maxima[i]);
        table[0].values.resize(table[1].values.size(), value);
      }
      if (const Vector place = Vector::Constant(1, value); sampled.failure) {
        problem.doubt(DoubtCode::attractor_undecided,
                      fmt::format("the orbit at {} could not be followed: {}", problem.describe(place),
                                  sampled.failure->reason()),
                      place);
      }
    };
  };
  run_tasks(problem, {points, sample});
  result.search.emplace_back(
      "At each value the orbit begins at the start state, and its first part is left out. Where it leaves "
      "the box or a population dies out, there is no exponent and no maximum.");
}

}  // namespace arcfold
