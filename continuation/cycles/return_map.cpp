#include "continuation/cycles/return_map.hpp"

#include <map>
#include <numbers>

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include "continuation/cycles/recurrence.hpp"
#include "support/constants.hpp"

namespace arcfold {
namespace {

/// The return map in one direction of time. The radius r is measured along the first coordinate.
class ReturnMap {
 public:
  struct Return {
    double displacement;  ///< Infinite, with a sign, if the orbit does not come back.
    double time = 0.0;
    double noise = 0.0;  ///< A smaller displacement may be an error of integration.

    [[nodiscard]] bool returns() const { return std::isfinite(displacement); }
    [[nodiscard]] int sign() const {
      return (displacement > noise ? 1 : 0) - (displacement < -noise ? 1 : 0);
    }
  };

  ReturnMap(const Problem& problem, const Vector& u, bool backward)
      : problem_(problem),
        transform_(problem.system(), u),
        centre_(transform_.coordinates(u)),
        scales_(transform_.scales(problem.scale(u))),
        flow_(transform_, scales_, 1e-13, backward),
        backward_(backward) {
    // Away from an invariant plane, which no cycle can cross.
    const bool goes_up = !transform_.is_logarithmic(0) || u[0] > 0;
    Vector edge = u;
    edge[0] = goes_up ? std::min(problem.upper()[0], u[0] + 1e3 * problem.typical()[0])
                      : std::max(problem.lower()[0], u[0] - 1e3 * problem.typical()[0]);
    reach_ = (transform_.coordinates(edge)[0] - centre_[0]) / scales_[0];
  }

  void scan(int count, ReturnMapScan& found) {
    if (!(reach_ > 1e-6)) {
      return;
    }
    // Radii in geometric progression near the centre and far from it, and evenly spaced between.
    const double knee = std::min(reach_, 2.0);
    for (int k = 1; k <= count; ++k) {
      at(knee * std::pow(static_cast<double>(k) / count, 1.5));
    }
    for (double r = samples_.begin()->first / 2; r > 2e-5 * knee; r /= 2.5) {
      at(r);
    }
    for (double r = reach_; r > knee; r /= 1 + 6.0 / count) {
      at(r);
    }
    found.is_centre = found.is_centre || std::ranges::count_if(samples_, [](const auto& s) {
                                           return s.second.sign() == 0 && s.first > 0.02;
                                         }) > 4;
    fill_in_weak_stretches();
    approach_separatrices();
    found.may_touch = search_dips() || found.may_touch;
    const auto samples = samples_;
    double inside = 0.0;
    for (const auto& [r, value] : samples) {
      if (value.sign() < 0 && inside > 0) {
        add_cycle(inside, r, found);
      }
      if (value.sign() != 0) {
        inside = value.sign() > 0 ? r : 0.0;
      }
    }
    found.was_cut_short = found.was_cut_short || was_cut_short_;
  }

 private:
  [[nodiscard]] Vector start_at(double r) const {
    return centre_ + r * scales_[0] * Vector::Unit(centre_.size(), 0);
  }

  Return at(double r) {
    auto [entry, is_new] = samples_.try_emplace(r, Return{infinity});
    was_cut_short_ = was_cut_short_ || (is_new && !problem_.monitor().has_budget());
    if (is_new && !was_cut_short_ && problem_.monitor().proceed("simulation")) {
      entry->second = follow(r);
    }
    return entry->second;
  }

  Return follow(double r) {
    constexpr int most_steps = 6000;
    flow_.start(start_at(r));
    const auto cost = static_cast<double>(500 + 25 * std::ssize(transform_.program()->tape.head()));
    double angle = 0.0;
    double last_move = infinity;
    Eigen::Vector2d before(r, 0.0);
    for (int step = 0; step < most_steps && flow_.step() && !has_escaped(problem_, transform_, flow_.point());
         ++step) {
      problem_.monitor().spend(cost);
      const Eigen::Vector2d now = (flow_.point() - centre_).head<2>().cwiseQuotient(scales_.head<2>());
      angle += std::atan2(before[0] * now[1] - before[1] * now[0], before.dot(now));
      if (std::abs(angle) >= 2 * pi) {
        const double time = crossing_time(flow_, [this](const Vector& u) { return u[1] - centre_[1]; });
        return {(flow_.point_at(time)[0] - centre_[0]) / scales_[0] - r, time,
                5e-13 + 1e-10 * std::min(r, 0.2)};
      }
      if (now.norm() < 1e-6 * r) {
        return {-infinity};
      }
      const double move = (now - before).norm();
      if (move + last_move < 1e-11 * now.norm()) {
        break;  // At rest somewhere else.
      }
      last_move = move;
      before = now;
    }
    return {infinity};
  }

  /// Where the map is nearly the identity, cycles can lie close together with no trace at a distance.
  void fill_in_weak_stretches() {
    const auto is_weak = [](const auto& sample) {
      return std::abs(sample.second.displacement) < 1e-4 * sample.first;
    };
    const auto samples = samples_;
    for (auto inner = samples.begin(), outer = std::next(inner); outer != samples.end(); inner = outer++) {
      if (!is_weak(*inner) || outer->second.sign() == 0) {
        continue;
      }
      // A focus that merely decays slowly has the same rate at both radii.
      const double rate = inner->second.displacement / inner->first;
      if (std::abs(outer->second.displacement / outer->first - rate) < 0.2 * std::abs(rate)) {
        continue;
      }
      for (double r = 1.06 * inner->first; r < outer->first / 1.03; r *= 1.06) {
        at(r);
      }
    }
  }

  /// Cycles can lie exponentially near a loop of separatrices, so the edge of the map's domain is bisected.
  void approach_separatrices() {
    const auto samples = samples_;
    for (auto inner = samples.begin(), outer = std::next(inner); outer != samples.end(); inner = outer++) {
      if (inner->second.returns() == outer->second.returns()) {
        continue;
      }
      double low = inner->first;
      double high = outer->first;
      for (int level = 0; level < 22; ++level) {
        const double middle = (low + high) / 2;
        (at(middle).returns() == inner->second.returns() ? low : high) = middle;
      }
    }
  }

  /// Two cycles that are about to meet lie on either side of a minimum of |displacement| / r. Returns whether
  /// such a minimum cannot be told from zero.
  bool search_dips() {
    bool touches = false;
    const std::vector<std::pair<double, Return>> samples(samples_.begin(), samples_.end());
    for (std::size_t k = 1; k + 1 < samples.size(); ++k) {
      const int sign = samples[k].second.sign();
      const auto height = [&](std::size_t j) {
        return sign * samples[j].second.displacement / samples[j].first;
      };
      const double rim = std::max(height(k - 1), height(k + 1));
      if (sign == 0 || height(k) >= std::min(height(k - 1), height(k + 1)) || height(k) > 0.8 * rim ||
          !std::isfinite(rim)) {
        continue;
      }
      std::uintmax_t evaluations = 25;
      const auto [place, least] = boost::math::tools::brent_find_minima(
          [&](double r) { return std::clamp(sign * at(r).displacement / r, -rim, 2 * rim); },
          samples[k - 1].first, samples[k + 1].first, 20, evaluations);
      const double noise = at(place).noise / place;
      touches = touches || (least >= -noise && least < 10 * noise && rim > 1e3 * noise);
    }
    return touches;
  }

  void add_cycle(double inside, double outside, ReturnMapScan& found) {
    const auto displacement = [this](double r) { return std::clamp(at(r).displacement, -reach_, reach_); };
    std::uintmax_t evaluations = 40;
    const double r =
        boost::math::tools::toms748_solve(displacement, inside, outside,
                                          boost::math::tools::eps_tolerance<double>(36), evaluations)
            .first;
    const Return closed = at(r);
    if (!(std::abs(closed.displacement) < 1e-6 * r)) {
      return;  // The map jumps across a separatrix.
    }
    if (auto orbit = record_orbit(flow_, start_at(r), 2, closed.time, backward_)) {
      found.cycles.push_back({transform_, std::move(*orbit)});
    }
  }

  const Problem& problem_;
  LogTransform transform_;
  Vector centre_;
  Vector scales_;
  Flow flow_;
  bool backward_;
  double reach_;
  bool was_cut_short_ = false;
  std::map<double, Return> samples_;
};

}  // namespace

ReturnMapScan scan_return_map(const Problem& problem, const Vector& u, int samples) {
  ReturnMapScan found;
  for (const bool backward : {false, true}) {
    problem.monitor().begin_budget(problem.parameters() == 0 ? 0.2
                                                             : 0.02);  // A diagram scans at many values.
    ReturnMap(problem, u, backward).scan(samples, found);
  }
  return found;
}

}  // namespace arcfold
