#include "continuation/engine/events.hpp"

#include <map>
#include <utility>

#include <boost/math/tools/minima.hpp>

#include "continuation/engine/tracer.hpp"

namespace arcfold {
namespace {

/// The search for the zeros of one test.
class Scan {
 public:
  Scan(Curve& curve, const Path& path, const std::vector<double>& arclength, Index test,
       std::vector<Event>& events)
      : curve_(curve), path_(path), arclength_(arclength), test_(test), events_(events) {}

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
        while (value(last + 1) * sign(i) < 0) {
          ++last;
        }
        if (!repeats_previous_test(last) && !curve_.is_spent()) {
          locate(last, 0.0, 1.0, value(last), value(last + 1));
          search_beside_root(last);
        }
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
  [[nodiscard]] double value(Index i) const { return path_.view(i, &Sample::tests)[test_]; }

  [[nodiscard]] int sign(const Sample& sample) const {
    return sign(sample.tests[test_], sample.noise[test_]);
  }
  [[nodiscard]] int sign(Index i) const { return sign(value(i), path_.view(i, &Sample::noise)[test_]); }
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
    if (sign(i) != sign(i + 2) || sign(i + 1) != sign(i + 2) ||
        !curve_.may_dip(test_, path_.view(i + 1, &Sample::tests).data())) {
      return false;
    }
    const double a = std::abs(value(i));
    const double b = std::abs(value(i + 1));
    const double c = std::abs(value(i + 2));
    const double left = arclength_[i + 1] - arclength_[i];
    const double right = arclength_[i + 2] - arclength_[i + 1];
    const double curvature = ((c - b) / right + (a - b) / left) / (left + right);
    const double slope = (c - b) / right - curvature * right;
    const double vertex = -slope / (2 * curvature);
    const double least = b + slope * vertex / 2;
    return curvature > 0 && vertex > -left && vertex < right && least < std::max(a, c) / 2;
  }

  void search_dip(Index first, Index last) {
    if (curve_.is_spent()) {
      return;
    }
    std::optional<PathPoint> beyond;
    std::optional<Segment> segment;
    Index current = -1;
    const auto height = [&](double offset) {
      if (beyond) {
        return -1.0;
      }
      const Index i = std::min(first + static_cast<Index>(offset), last - 1);
      if (std::exchange(current, i) != i) {
        segment.emplace(curve_, path_, i);
      }
      const double s = offset - static_cast<double>(i - first);
      const Sample& sample = segment->at(s, curve_.is_costly(test_));
      if (sign(sample) == -sign(last) && segment->converged()) {
        beyond = PathPoint{s, sample};
      }
      return sample.tests[test_] / value(last);
    };
    std::uintmax_t evaluations = curve_.is_costly(test_) ? 12 : 40;
    boost::math::tools::brent_find_minima(height, 0.0, static_cast<double>(last - first), 26, evaluations);
    if (beyond) {
      const double middle = beyond->sample.tests[test_];
      locate(current, 0.0, beyond->position, value(current), middle);
      locate(current, beyond->position, 1.0, middle, value(current + 1));
    }
  }

  /// One change of sign may hide three zeros. The test is then flat at the one just found, and dividing that
  /// zero out leaves a dip. Curves with a frame, and costly tests, are not searched so.
  void search_beside_root(Index i) {
    constexpr double gap = 1e-4;
    const double root = events_.back().position - static_cast<double>(i);
    if (events_.back().jumps || !(events_.back().sample.noise[test_] > 0) ||
        events_.back().sample.frame.size() > 0 || curve_.is_costly(test_)) {
      return;
    }
    Segment segment(curve_, path_, i);
    std::map<double, double> knots{{0.0, value(i)}, {1.0, value(i + 1)}};
    const auto quotient = [&](double s) {
      const Sample& sample = segment.at(s, false);
      if (s > 0 && s < 1 && sign(sample) != 0 && segment.converged()) {
        knots[s] = sample.tests[test_];
      }
      return sample.tests[test_] / ((s - root) * (value(i + 1) - value(i)));
    };
    if (!(quotient(root + gap) < 0.5 && quotient(root - gap) < 0.5)) {
      return;
    }
    std::uintmax_t evaluations = 25;
    boost::math::tools::brent_find_minima(quotient, 0.0, 1.0, 20, evaluations);
    for (auto low = knots.begin(), high = std::next(low); high != knots.end(); ++low, ++high) {
      if (low->second * high->second < 0 && (high->first < root || low->first > root)) {
        locate(i, low->first, high->first, low->second, high->second);
      }
    }
  }

  void locate(Index i, double low, double high, double at_low, double at_high) {
    Segment segment(curve_, path_, i);
    const bool is_costly = curve_.is_costly(test_);
    const auto height = [&](const Sample& sample) {
      return is_costly && sign(sample) == 0 ? 0.0 : sample.tests[test_];
    };
    const double s = segment.root(height, low, high, at_low, at_high, is_costly);
    Event event{{static_cast<double>(i) + s, segment.at(s)}, test_, at_low < at_high};
    const double residue = std::abs(event.sample.tests[test_]);
    event.jumps = !(residue <= 1e-3 * std::abs(at_high - at_low) + 100 * event.sample.noise[test_]);
    events_.push_back(std::move(event));
  }

  void check_end(Index end, Index inner) {
    if (sign(end) == 0 && sign(inner) != 0 && !std::isnan(value(end))) {
      events_.push_back(
          {{static_cast<double>(end), path_[end]}, test_, (sign(inner) > 0) == (inner > end), false, true});
    }
  }

  Curve& curve_;
  const Path& path_;
  const std::vector<double>& arclength_;
  Index test_;
  std::vector<Event>& events_;
};

}  // namespace

std::vector<Event> find_events(Curve& curve, const Path& path) {
  std::vector<double> arclength{0.0};
  Vector row;
  for (Index i = 1; i < path.size(); ++i) {
    row = path.view(i, &Sample::row);
    const Vector scale = curve.place_scale(row);
    arclength.push_back(
        arclength.back() +
        (row - path.view(i - 1, &Sample::row)).head(scale.size()).cwiseQuotient(scale).norm());
  }
  std::vector<Event> events;
  for (Index test = 0; test < path.view(0, &Sample::tests).size(); ++test) {
    Scan(curve, path, arclength, test, events).run();
  }
  std::erase_if(
      events, [](const Event& event) { return !(event.sample.margins.minCoeff() > -10 * margin_tolerance); });
  std::ranges::stable_sort(events, {}, &Event::position);
  return events;
}

bool is_vertical(const Curve& curve, const Path& path) {
  const Vector first = path.view(0, &Sample::row);
  const double tolerance = 1e-9 * curve.place_scale(first)[0];
  for (Index i = 1; i < path.size(); ++i) {
    if (std::abs(path.view(i, &Sample::row)[0] - first[0]) > tolerance) {
      return false;
    }
  }
  return path.size() > 10;
}

std::vector<PathPoint> find_crossings(Curve& curve, const Path& path, Index i, double value) {
  const auto height = [=](const Sample& sample) { return sample.u[i] - value; };
  const auto slope = [=](const Sample& sample) { return sample.tangent[i]; };
  std::vector<PathPoint> crossings;
  for (Index k = 0; k + 1 < path.size(); ++k) {
    const auto at = [&](Index j, Vector Sample::*part) { return path.view(k + j, part)[i]; };
    std::vector<std::pair<double, double>> knots{{0.0, at(0, &Sample::u) - value},
                                                 {1.0, at(1, &Sample::u) - value}};
    const bool turns = at(0, &Sample::tangent) * at(1, &Sample::tangent) < 0;
    if (!turns && (knots[0].second < 0) == (knots[1].second < 0)) {
      continue;
    }
    Segment segment(curve, path, k);
    if (turns) {
      const double s = segment.root(slope, 0.0, 1.0, at(0, &Sample::tangent), at(1, &Sample::tangent));
      knots.insert(knots.begin() + 1, {s, height(segment.at(s))});
    }
    for (std::size_t j = 1; j < knots.size(); ++j) {
      if ((knots[j - 1].second < 0) == (knots[j].second < 0)) {
        continue;
      }
      const double s =
          segment.root(height, knots[j - 1].first, knots[j].first, knots[j - 1].second, knots[j].second);
      if (const Sample& sample = segment.at(s); sample.margins.minCoeff() > -10 * margin_tolerance) {
        crossings.push_back({static_cast<double>(k) + s, sample});
      }
    }
  }
  return crossings;
}

}  // namespace arcfold
