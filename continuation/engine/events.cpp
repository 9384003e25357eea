#include "continuation/engine/events.hpp"

#include <map>
#include <utility>

#include <boost/math/tools/minima.hpp>
#include <fmt/format.h>

#include "continuation/engine/segment.hpp"

namespace arcfold {
namespace {

/// The tests at the positions between samples where a costly one has been computed. Where many eigenvalues
/// cross within a step, the search for each narrows the brackets of the others.
struct Probes {
  std::map<double, Vector> tests;
  /// For a step that leaves the region: a position within it just beyond the bound, and the tests there.
  std::map<Index, std::pair<double, Vector>> exits;
};

/// The search for the zeros of one test.
class Scan {
 public:
  Scan(Curve& curve, const Path& path, const std::vector<double>& arclength, Index test,
       std::vector<Event>& events, Probes& probes)
      : curve_(curve),
        path_(path),
        arclength_(arclength),
        test_(test),
        detail_(curve.is_costly(test) ? Detail::full : Detail::cheap),
        events_(events),
        probes_(probes),
        readings_(path.size()) {
    for (Index i = 0; i < path.size(); ++i) {
      const double value = path.view(i, &Sample::tests)[test];
      readings_[i] = {value, sign(value, path.view(i, &Sample::noise)[test])};
    }
  }

  void run() {
    Index last = -1;  // The latest sample with a definite sign.
    Index searched = 0;
    for (Index i = 0; i < path_.size(); ++i) {
      if (std::isnan(value(i))) {
        last = -1;
      }
      if (sign(i) == 0) {
        continue;
      }
      if (last >= 0 && sign(i) != sign(last)) {
        locate_between(last, i);
      } else if (last >= 0 && i == last + 2 && curve_.may_touch(test_)) {
        search_dip(last, i);
        searched = i;
      } else if (i >= 2 && has_dip(i - 2) && !repeats_previous_test(i - 2)) {
        search_dip(std::max(i - 2, searched), i);
        searched = i;
      }
      last = i;
    }
    if (path_.size() > 2) {
      check_end(0, 1);
      check_end(path_.size() - 1, path_.size() - 2);
    }
  }

 private:
  /// The test at one sample. Its sign is 0 within the noise.
  struct Reading {
    double value;
    int sign;
  };

  [[nodiscard]] double value(Index i) const { return readings_[i].value; }

  [[nodiscard]] int sign(const Sample& sample) const {
    return sign(sample.tests[test_], sample.noise[test_]);
  }
  [[nodiscard]] int sign(Index i) const { return readings_[i].sign; }
  [[nodiscard]] static int sign(double value, double noise) {
    return (value > noise ? 1 : 0) - (value < -noise ? 1 : 0);
  }

  /// The two members of a complex pair give the same test twice.
  [[nodiscard]] bool repeats_previous_test(Index i) const {
    const auto repeats = [this](Index j) { return path_.view(j, &Sample::tests)[test_ - 1] == value(j); };
    return test_ > 0 && repeats(i) && repeats(i + 1);
  }

  /// Whether the parabola through three samples of one sign has its vertex among them, and nearer to zero
  /// than it is deep.
  [[nodiscard]] bool has_dip(Index i) const {
    if (sign(i) != sign(i + 2) || sign(i + 1) != sign(i + 2)) {
      return false;
    }
    const double a = std::abs(value(i));
    const double b = std::abs(value(i + 1));
    const double c = std::abs(value(i + 2));
    const double left = arclength_[i + 1] - arclength_[i];
    const double right = arclength_[i + 2] - arclength_[i + 1];
    const double curvature = ((c - b) / right + (a - b) / left) / (left + right);
    if (!(curvature > 0)) {
      return false;
    }
    const double slope = (c - b) / right - curvature * right;
    const double vertex = -slope / (2 * curvature);
    const double least = b + slope * vertex / 2;
    return vertex > -left && vertex < right && least < std::max(a, c) / 2 &&
           curve_.may_dip(test_, path_.view(i + 1, &Sample::tests));
  }

  /// Locates the change of sign between two samples. Any between them are within their noise of zero, and the
  /// tracer may have left them less accurate than a segment's points, so they are computed again.
  void locate_between(Index first, Index last) {
    const StepControl control = curve_.control();
    double at_first = value(first);
    for (; curve_.may_work(); ++first) {
      double at_next = value(first + 1);
      if (first + 1 < last && control.tracing_tolerance > control.tolerance) {
        Segment segment(curve_, path_, first);
        const auto again = segment.at(1.0, detail_);
        at_next = again ? (*again)->tests[test_] : at_next;
      }
      if (!(at_next * sign(last) < 0)) {
        if (!repeats_previous_test(first) && curve_.is_worth_locating(test_, path_, first)) {
          locate(first, {0.0, 1.0, at_first, at_next});
          search_beside_root(first);
        }
        return;
      }
      at_first = at_next;
    }
  }

  /// Brent's method seeks the extremum of the test between two samples, and stops once it has the other sign.
  void search_dip(Index first, Index last) {
    if (!curve_.may_work()) {
      return;
    }
    std::optional<PathPoint> beyond;
    std::optional<PathPoint> lowest;
    std::optional<Segment> segment;
    Index current = -1;
    std::pair<double, double> least{undefined, infinity};  // The offset and the height.
    bool is_clear = false;
    const auto height = [&](double offset) {
      if (beyond || is_clear) {
        return -1.0;
      }
      const Index i = std::min(first + static_cast<Index>(offset), last - 1);
      if (std::exchange(current, i) != i) {
        segment.emplace(curve_, path_, i);
      }
      const double s = offset - static_cast<double>(i - first);
      const auto sample = segment->at(s, detail_);
      if (sample && sign(**sample) == -sign(last)) {
        beyond = PathPoint{s, **sample};
      }
      if (sample && curve_.may_touch(test_) &&
          (!lowest || std::abs((*sample)->tests[test_]) < std::abs(lowest->sample.tests[test_]))) {
        lowest = PathPoint{static_cast<double>(i) + s, **sample};
      }
      // A point that cannot be computed counts as no nearer to zero than the last sample.
      const double here = sample ? (*sample)->tests[test_] / value(last) : 1.0;
      // Points of a curve of orbits are costly, so the search also ends once it closes in on a level far from
      // 0. A test that only falls steeply has its least value at an end, where it need not be level.
      const double apart = std::abs(offset - least.first);
      const bool is_at_end = std::min(least.first, static_cast<double>(last - first) - least.first) < 0.05;
      is_clear = sample && curve_.has_free_phase() && apart < (is_at_end ? 0.06 : 0.05) &&
                 std::abs(here - least.second) < 0.3 * here * (is_at_end ? 1.0 : apart);
      least = here < least.second ? std::pair(offset, here) : least;
      return here;
    };
    std::uintmax_t evaluations = detail_ == Detail::full || curve_.has_free_phase() ? 12 : 40;
    boost::math::tools::brent_find_minima(height, 0.0, static_cast<double>(last - first), 26, evaluations);
    if (beyond) {
      const double middle = beyond->sample.tests[test_];
      locate(current, {0.0, beyond->position, value(current), middle});
      locate(current, {beyond->position, 1.0, middle, value(current + 1)});
    } else if (lowest && std::abs(lowest->sample.tests[test_]) < 1e-4 * std::abs(value(last))) {
      events_.push_back({*lowest, test_, Event::Kind::touch});
    }
  }

  /// One change of sign may hide three zeros. The test is then flat at the one just found, and dividing that
  /// zero out leaves a dip. Costly tests are not searched so, nor are those of orbits.
  void search_beside_root(Index i) {
    constexpr double gap = 1e-4;
    if (curve_.has_free_phase() || detail_ == Detail::full || events_.back().kind != Event::Kind::zero ||
        !(events_.back().sample.noise[test_] > 0)) {
      return;
    }
    const double root = events_.back().position - static_cast<double>(i);
    Segment segment(curve_, path_, i);
    std::map<double, double> knots{{0.0, value(i)}, {1.0, value(i + 1)}};
    const auto quotient = [&](double s) {
      const auto sample = segment.at(s, detail_);
      if (sample && s > 0 && s < 1 && sign(**sample) != 0) {
        knots[s] = (*sample)->tests[test_];
      }
      return sample ? (*sample)->tests[test_] / ((s - root) * (value(i + 1) - value(i))) : 1.0;
    };
    if (!(quotient(root + gap) < 0.5 && quotient(root - gap) < 0.5)) {
      return;
    }
    std::uintmax_t evaluations = 25;
    boost::math::tools::brent_find_minima(quotient, 0.0, 1.0, 20, evaluations);
    for (auto low = knots.begin(), high = std::next(low); high != knots.end(); ++low, ++high) {
      if (low->second * high->second < 0 && (high->first < root || low->first > root)) {
        locate(i, {low->first, high->first, low->second, high->second});
      }
    }
  }

  /// The part of a bracket in step i that the probes leave.
  [[nodiscard]] Segment::Bracket narrowed(Index i, Segment::Bracket bracket) const {
    const auto first = static_cast<double>(i);
    for (auto probe = probes_.tests.upper_bound(first + bracket.low);
         detail_ == Detail::full && probe != probes_.tests.end() && probe->first < first + bracket.high;
         ++probe) {
      if (const double there = probe->second[test_]; there * bracket.at_low > 0) {
        bracket = {probe->first - first, bracket.high, there, bracket.at_high};
      } else if (there * bracket.at_high > 0) {
        bracket = {bracket.low, probe->first - first, bracket.at_low, there};
      }
    }
    return bracket;
  }

  /// Whether the zero in this bracket lies clearly outside the region. The step that leaves it can pass
  /// hundreds of eigenvalues of a large model, so the tests are computed once just beyond the bound.
  bool lies_outside(Index i, const Segment::Bracket& bracket) {
    const auto room = [](const Sample& sample) { return sample.margins.minCoeff() + 1e-6; };
    const Segment::Bracket step{0.0, 1.0, path_.view(i, &Sample::margins).minCoeff() + 1e-6,
                                path_.view(i + 1, &Sample::margins).minCoeff() + 1e-6};
    if (!(step.at_low * step.at_high < 0)) {
      return false;
    }
    const auto [exit, is_new] = probes_.exits.try_emplace(i);
    if (is_new) {
      const Segment::Zero bound = Segment(curve_, path_, i).zero_of(room, step, Detail::cheap);
      exit->second = {bound.position, room(bound.sample) < 5e-7 ? bound.sample.tests : Vector()};
    }
    const auto& [position, tests] = exit->second;
    return tests.size() > 0 && bracket.low < position && position < bracket.high &&
           tests[test_] * (step.at_low > 0 ? bracket.at_low : bracket.at_high) > 0;
  }

  void locate(Index i, const Segment::Bracket& bracket) {
    if (detail_ == Detail::full && curve_.problem().is_sparse() && lies_outside(i, bracket)) {
      return;
    }
    // The tests of a multiple eigenvalue all vanish at one event.
    if (detail_ == Detail::full && !events_.empty() && events_.back().test < test_ &&
        curve_.is_costly(events_.back().test) && events_.back().kind == Event::Kind::zero &&
        sign(events_.back().sample) == 0 && static_cast<Index>(events_.back().position) == i) {
      return;
    }
    Segment segment(curve_, path_, i);
    const auto log_of_divisor = [&](Index j) {
      return curve_.log_of_divisor(test_, path_.view(j, &Sample::tests));
    };
    const auto factor = [first = log_of_divisor(i)](double logarithm) {
      return std::isfinite(logarithm - first) ? std::exp(std::clamp(logarithm - first, -30.0, 30.0)) : 1.0;
    };
    const auto height = [&](const Sample& sample) {
      if (detail_ == Detail::full) {
        probes_.tests[static_cast<double>(i) + segment.position()] = sample.tests;
      }
      // The noise of a cycle's test is a generous bound, but far below it the signs are those of rounding.
      const double enough = detail_ == Detail::full ? 1.0 : (curve_.has_free_phase() ? 1e-4 : 0.0);
      const Path::View tests(sample.tests.data(), sample.tests.size());
      return std::abs(tests[test_]) <= enough * sample.noise[test_]
                 ? 0.0
                 : tests[test_] * factor(curve_.log_of_divisor(test_, tests));
    };
    Segment::Bracket first = narrowed(i, bracket);
    first.at_high *= first.high == 1 ? factor(log_of_divisor(i + 1)) : 1.0;
    Segment::Zero zero = segment.zero_of(height, first, detail_);
    Event event{{static_cast<double>(i) + zero.position, std::move(zero.sample)}, test_};
    const double residue = std::abs(event.sample.tests[test_]);
    if (!(residue <= 1e-3 * std::abs(bracket.at_high - bracket.at_low) + 100 * event.sample.noise[test_])) {
      event.kind = zero.is_resolved ? Event::Kind::jump : Event::Kind::unlocated;
    }
    events_.push_back(std::move(event));
  }

  void check_end(Index end, Index inner) {
    if (sign(end) == 0 && sign(inner) != 0 && !std::isnan(value(end))) {
      events_.push_back({{static_cast<double>(end), path_[end]}, test_, Event::Kind::at_end});
    }
  }

  Curve& curve_;
  const Path& path_;
  const std::vector<double>& arclength_;
  Index test_;
  Detail detail_;
  std::vector<Event>& events_;
  Probes& probes_;
  std::vector<Reading> readings_;
};

}  // namespace

std::vector<Event> find_events(Curve& curve, const Path& path) {
  std::vector<double> arclength{0.0};
  Vector place;
  for (Index i = 1; i < path.size(); ++i) {
    place = path.view(i, &Sample::place);
    arclength.push_back(
        arclength.back() +
        (place - path.view(i - 1, &Sample::place)).cwiseQuotient(curve.place_scale(place)).norm());
  }
  std::vector<Event> events;
  Probes probes;
  for (Index test = 0; test < path.view(0, &Sample::tests).size(); ++test) {
    Scan(curve, path, arclength, test, events, probes).run();
  }
  if (curve.is_out_of_effort()) {
    const Matrix places = path.places().topRows(curve.problem().parameters());
    const Vector low = places.rowwise().minCoeff();
    curve.problem().doubt(DoubtCode::effort_exhausted,
                          fmt::format("the effort allowed for cycles ran out while special cycles were "
                                      "located from {} on, so some may be missing",
                                      curve.problem().describe(low)),
                          low, places.rowwise().maxCoeff());
  }
  std::erase_if(events, [](const Event& event) { return !event.sample.is_inside(10); });
  std::ranges::stable_sort(events, {}, &Event::position);
  return events;
}

void doubt_unlocated(const Curve& curve, const Path& path, const Event& event, const Failure& failure) {
  const Problem& problem = curve.problem();
  const auto parameters_at = [&](double position) {
    const Index i = std::clamp<Index>(static_cast<Index>(position), 0, path.size() - 1);
    return Vector(path.view(i, &Sample::place).head(problem.parameters()));
  };
  problem.doubt(
      curve.doubt_codes().point_missed,
      fmt::format("a branch of kind {} may have a special point near {}, but it could not be located: {}",
                  curve.kind(), problem.describe(event.sample.place.head(problem.parameters())),
                  failure.reason()),
      parameters_at(std::ceil(event.position) - 1), parameters_at(event.position + 1));
}

bool is_vertical(const Curve& curve, const Path& path) {
  const Matrix places = path.places();
  const double allowed =
      curve.problem().noise().of_slopes(tolerance::constant_parameter) * curve.place_scale(places.col(0))[0];
  return path.size() > 10 && !((places.row(0).array() - places(0, 0)).abs() > allowed).any();
}

std::vector<PathPoint> find_crossings(Curve& curve, const Path& path, Index i, double value, double share) {
  const auto height = [=](const Sample& sample) { return sample.u[i] - value; };
  const auto slope = [=](const Sample& sample) { return sample.tangent[i]; };
  std::vector<PathPoint> crossings;
  for (Index k = 0; k + 1 < path.size(); ++k) {
    const auto at = [&](Index j) { return path.view(k + j, &Sample::u)[i]; };
    std::vector<Segment::Bracket> brackets{{0.0, 1.0, at(0) - value, at(1) - value}};
    const auto changes_sign = [](const Segment::Bracket& each) {
      return (each.at_low < 0) != (each.at_high < 0);
    };
    // Two crossings hide in a step only if it sets out toward the value, and turns back.
    const bool turns = path.slope(k, i) * path.slope(k + 1, i) < 0 && !changes_sign(brackets[0]) &&
                       (brackets[0].at_low < 0) == (path.slope(k, i) > 0);
    if (!turns && !changes_sign(brackets[0])) {
      continue;
    }
    Segment segment(curve, path, k);
    const double most_change =
        2 * segment.length() * (std::abs(path.slope(k, i)) + std::abs(path.slope(k + 1, i)));
    if (turns && std::min(std::abs(brackets[0].at_low), std::abs(brackets[0].at_high)) < most_change) {
      const PathPoint turn =
          segment.near_zero_of(slope, {0.0, 1.0, path.slope(k, i), path.slope(k + 1, i)}, share);
      brackets = {{0.0, turn.position, brackets[0].at_low, height(turn.sample)},
                  {turn.position, 1.0, height(turn.sample), brackets[0].at_high}};
    }
    std::erase_if(brackets, std::not_fn(changes_sign));
    for (const Segment::Bracket& bracket : brackets) {
      if (PathPoint zero = segment.near_zero_of(height, bracket, share); zero.sample.is_inside(10)) {
        crossings.push_back({static_cast<double>(k) + zero.position, std::move(zero.sample)});
      }
    }
  }
  return crossings;
}

}  // namespace arcfold
