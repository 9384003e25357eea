
#include <map>

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <fmt/core.h>

#include "continuation/cycles/search.hpp"
#include "continuation/trajectories/trajectory.hpp"
#include "support/constants.hpp"

namespace arcfold {
namespace {

/// Most orbits return so far from their start that a rough integration shows it, in a quarter of the steps.
constexpr double rough_tolerance = 1e-8;
constexpr double fine_tolerance = 1e-13;

TrajectoryOptions scan_options(const Problem& problem, const Vector& u, bool backward, double tolerance) {
  // At a fine tolerance each kink takes dozens of steps.
  const bool is_table = has_table(problem);
  TrajectoryOptions options =
      search_options(problem, u, is_table ? 1e-9 : tolerance, 500 + cost_of_rates(problem), backward);
  options.integrator.seeks_pulses = !is_table;
  options.most_steps_outside = 60;  // Only cycles within the box are sought.
  return options;
}

/// The return map in one direction of time. The radius r is measured along the first coordinate.
class ReturnMap {
 public:
  struct Return {
    /// Infinite, with a sign, if the orbit does not come back. NaN if it could not be followed.
    double displacement;
    double time = 0.0;
    double noise = 0.0;   ///< A smaller displacement may be an error of integration.
    bool leaves = false;  ///< Whether it leaves the box.

    [[nodiscard]] bool is_known() const { return !std::isnan(displacement); }
    [[nodiscard]] bool returns() const { return std::isfinite(displacement); }
    [[nodiscard]] int sign() const {
      return (displacement > noise ? 1 : 0) - (displacement < -noise ? 1 : 0);
    }
  };

  ReturnMap(const Problem& problem, const Vector& u, bool backward)
      : problem_(problem),
        u_(u),
        transform_(problem.system(), u),
        centre_(transform_.coordinates(u)),
        scales_(transform_.scales(problem.scale(u))),
        trajectory_(problem.system(), problem.monitor(), scan_options(problem, u, backward, fine_tolerance)),
        rough_trajectory_(problem.system(), problem.monitor(),
                          scan_options(problem, u, backward, rough_tolerance)),
        backward_(backward) {
    // Away from an invariant plane, which no cycle can cross.
    const bool goes_up = !transform_.is_logarithmic(0) || u[0] > 0;
    Vector edge = u;
    const double bound = goes_up ? problem.upper()[0] : problem.lower()[0];
    const double far = (transform_.is_logarithmic(0) ? 1e5 : 1e3) * problem.typical()[0];
    edge[0] = std::isfinite(bound) ? bound : u[0] + (goes_up ? far : -far);
    reach_ = (transform_.coordinates(edge)[0] - centre_[0]) / scales_[0];
  }

  /// Where the orbits of the other direction of time return, this map only has the opposite sign. So it is
  /// sampled there only beside a cycle that repels those orbits, and at the edge of their returns.
  void learn_from(const ReturnMap& other) {
    other_ = &other;
    const std::pair<const double, Return>* inner = nullptr;
    for (const auto& outer : other.samples_) {
      if (outer.second.returns() && outer.second.sign() == 0) {
        continue;
      }
      if (inner != nullptr &&
          (inner->second.sign() < outer.second.sign() || inner->second.returns() != outer.second.returns())) {
        at(inner->first);
        at(outer.first);
      }
      inner = &outer;
    }
  }

  /// Returns the radii of the cycles that it adds. It also looks on both sides of each of the `hints`.
  std::vector<double> scan(int count, const std::vector<double>& hints, ReturnMapScan& found) {
    if (!(reach_ > 1e-6)) {
      return {};
    }
    for (const double r : hints) {
      at(0.998 * r);
      at(1.002 * r);
    }
    // Radii in geometric progression near the centre and far from it, and evenly spaced between.
    const double knee = std::min(reach_, 2.0);
    std::vector<double> radii{reach_};
    for (int k = 1; k <= count; ++k) {
      radii.push_back(knee * std::pow(static_cast<double>(k) / count, 1.5));
    }
    for (double r = radii[1] / 2; r > 2e-5 * knee; r /= 2.5) {
      radii.push_back(r);
    }
    for (double r = reach_; r > knee; r /= 1 + 6.0 / count) {
      radii.push_back(r);
    }
    sample(std::move(radii));
    if (samples_.empty()) {
      return {};
    }
    found.is_centre =
        found.is_centre || std::ranges::count_if(samples_, [](const auto& s) {
                             return s.second.is_known() && s.second.sign() == 0 && s.first > 0.02;
                           }) > 4;
    fill_in_weak_stretches();
    approach_separatrices();
    if (search_dips()) {
      problem_.doubt(DoubtCode::cycle_unconfirmed,
                     fmt::format("an orbit around {} closes up to within rounding, as a semistable cycle "
                                 "does at a fold of cycles; it is not listed",
                                 problem_.describe(u_)),
                     u_);
    }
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
    return radii_;
  }

 private:
  enum class Accuracy { as_needed, fine };

  [[nodiscard]] Vector start_at(double r) const {
    return transform_.state(centre_ + r * scales_[0] * Vector::Unit(centre_.size(), 0));
  }

  Return at(double r, Accuracy accuracy = Accuracy::as_needed) {
    auto [entry, is_new] = samples_.try_emplace(r, Return{undefined});
    if (!is_new) {
      return entry->second;
    }
    if (accuracy == Accuracy::as_needed && r > 1e-3 && problem_.system().is_smooth() &&
        !problem_.is_callback()) {
      const Outcome<Return> rough = follow(r, rough_trajectory_);
      if (rough && (rough->returns() ? std::abs(rough->displacement) > 100 * rough->noise
                                     : rough->leaves || rough->displacement < 0)) {
        return entry->second = *rough;
      }
    }
    if (const Outcome<Return> followed = follow(r, trajectory_)) {
      entry->second = *followed;
    } else {
      doubt_search(problem_, "the scan for cycles around", u_, followed.failure());
    }
    return entry->second;
  }

  /// No cycle need be sought between a sampled radius and this one. Orbits do not cross, so none lies between
  /// the start of an orbit and its return, nor within one that tends to the centre, nor outside one that
  /// leaves the box.
  [[nodiscard]] double passed_until(double start) const {
    const Return& value = samples_.at(start);
    if (value.returns()) {
      return start + value.sign() * (std::abs(value.displacement) - value.noise);
    }
    return value.leaves || value.displacement < 0 ? value.displacement : start;
  }

  [[nodiscard]] bool is_passed_over(double r) const {
    return std::ranges::any_of(
        samples_, [&](const auto& known) { return (r - known.first) * (r - passed_until(known.first)) < 0; });
  }

  /// Whether this map's samples leave nothing to be learnt at r in the other direction of time.
  [[nodiscard]] bool settles(double r) const {
    const auto outer = samples_.lower_bound(r);
    return is_passed_over(r) ||
           (outer != samples_.end() && outer->second.returns() &&
            (outer->first == r || (outer != samples_.begin() && std::prev(outer)->second.returns())));
  }
  [[nodiscard]] bool is_settled(double r) const { return other_ != nullptr && other_->settles(r); }

  /// The radii are taken from the outside for as long as the orbits move inward, and otherwise from the
  /// inside. Each orbit then passes over radii that are yet to come.
  void sample(std::vector<double> radii) {
    std::erase_if(radii, [&](double r) { return !(r > problem_.noise().of_double_root()); });
    std::ranges::sort(radii);
    bool is_inward = true;
    for (std::span rest(radii); !rest.empty();) {
      const double r = is_inward ? rest.back() : rest.front();
      rest = is_inward ? rest.first(rest.size() - 1) : rest.subspan(1);
      if (!is_passed_over(r) && !is_settled(r)) {
        const Return value = at(r);
        is_inward = value.displacement < 0;
      }
    }
  }

  Outcome<Return> follow(double r, Trajectory& trajectory) {
    constexpr int most_steps = 20'000;
    const auto angle_between = [](const Eigen::Vector2d& a, const Eigen::Vector2d& b) {
      return std::atan2(a[0] * b[1] - a[1] * b[0], a.dot(b));
    };
    Integrator& integrator = trajectory.integrator();
    trajectory.start(start_at(r));
    double angle = 0.0;    // Around the centre.
    double turning = 0.0;  // Of the direction of motion.
    int steps_far_out = 0;
    Eigen::Vector2d before(r, 0.0);
    Eigen::Vector2d heading(0.0, 0.0);
    for (int step = 0; step < most_steps; ++step) {
      const std::optional<LimitSet> end = trajectory.advance();
      if (end && end->kind == LimitSet::Kind::failed) {
        return end->failure;
      }
      const Eigen::Vector2d now =
          (integrator.coordinates() - centre_).head<2>().cwiseQuotient(scales_.head<2>());
      if (now.norm() < (end && end->kind == LimitSet::Kind::equilibrium ? 0.5 : 1e-6) * r) {
        return Return{-infinity};
      }
      angle += angle_between(before, now);
      if (const Eigen::Vector2d move = now - before; move.norm() > 1e3 * integrator.tolerance()) {
        turning += heading.isZero(0.0) ? 0.0 : angle_between(heading, move);
        heading = move;
      }
      // A thousand scales out, the rounding of the rates can slow an escape to a crawl.
      steps_far_out += now.norm() > 1e3 && !integrator.is_stiff() ? 1 : 0;
      // An orbit that has turned round four times, and not round the centre, circles something else.
      if (end || steps_far_out > 1000 || std::abs(turning) > 8 * pi) {
        return Return{.displacement = infinity, .leaves = end && end->kind == LimitSet::Kind::leaves};
      }
      if (std::abs(angle) >= 2 * pi) {
        const Outcome<double> time = integrator.locate([this](const Vector& u) { return u[1] - centre_[1]; });
        if (!time) {
          return time.failure();
        }
        // The estimate of a step's error is far too low where the step passes a kink.
        const double error =
            integrator.tolerance() * (5 + 1000 * std::min(r, 0.2)) * (has_table(problem_) ? 30 : 1);
        return Return{(integrator.coordinates_at(*time)[0] - centre_[0]) / scales_[0] - r, *time,
                      transform_.program()->noise.of_rates(error)};
      }
      before = now;
    }
    return Failure{Cause::step_too_small, fmt::format("it neither returns nor ends in {} steps", most_steps)};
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
        if (!is_settled(r)) {
          at(r, Accuracy::fine);
        }
      }
    }
  }

  /// Cycles can lie exponentially near a loop of separatrices, so the edge of the map's domain is bisected.
  void approach_separatrices() {
    const auto samples = samples_;
    for (auto inner = samples.begin(), outer = std::next(inner); outer != samples.end(); inner = outer++) {
      if (inner->second.returns() == outer->second.returns() || !inner->second.is_known() ||
          !outer->second.is_known()) {
        continue;
      }
      double low = inner->first;
      double high = outer->first;
      for (int level = 0; level < 22; ++level) {
        const double from = std::max(low, passed_until(low));
        const double to = std::min(high, passed_until(high));
        const double middle = (from + to) / 2;
        if (!(from < to) || !at(middle, level < 12 ? Accuracy::as_needed : Accuracy::fine).is_known()) {
          break;
        }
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
          !std::isfinite(height(k - 1) + height(k + 1))) {
        continue;
      }
      std::uintmax_t evaluations = 25;
      // Brent's method has an absolute tolerance, so it searches in log r. A failed orbit counts as high.
      const auto [log_place, least] = boost::math::tools::brent_find_minima(
          [&](double log_r) {
            const double r = samples[k].first * std::exp(log_r);
            return std::max(std::fmin(sign * at(r).displacement / r, 2 * rim), -rim);
          },
          std::log(samples[k - 1].first / samples[k].first),
          std::log(samples[k + 1].first / samples[k].first), 20, evaluations);
      const double place = samples[k].first * std::exp(log_place);
      const double noise = at(place).noise / place;
      touches = touches || (least >= -noise && least < 10 * noise && rim > 1e3 * noise);
    }
    return touches;
  }

  void add_cycle(double inside, double outside, ReturnMapScan& found) {
    // A zero ends the search at an orbit that could not be followed, whose doubt is in the log already.
    const auto displacement = [this](double r) {
      const Return value = at(r, Accuracy::fine);
      return value.is_known() ? std::clamp(value.displacement, -reach_, reach_) : 0.0;
    };
    std::uintmax_t evaluations = 40;
    const auto [low, high] = boost::math::tools::toms748_solve(
        displacement, inside, outside, boost::math::tools::eps_tolerance<double>(36), evaluations);
    const Return closed = at(low);
    const double accuracy = 1e-6 * low + closed.noise;
    const bool is_closed = std::abs(closed.displacement) < accuracy;
    // Orbits do not cross, so the map rises, and the displacement cannot fall faster than r grows. Where it
    // does, the map jumps across a separatrix.
    if (!closed.is_known() ||
        (!is_closed && closed.displacement - at(high).displacement > high - low + closed.noise)) {
      return;
    }
    auto orbit = is_closed
                     ? record_orbit(problem_, trajectory_.integrator(), start_at(low), closed.time, backward_)
                     : Failure{Cause::diverged, "the search for its fixed point does not converge"};
    if (orbit) {
      found.cycles.push_back(std::move(*orbit));
      radii_.push_back(low);
    } else {
      problem_.doubt(DoubtCode::cycle_unconfirmed,
                     fmt::format("the return map shows a cycle through {}, which could not be computed: {}",
                                 problem_.describe(start_at(low)), orbit.failure().reason()),
                     u_);
    }
  }

  const Problem& problem_;
  Vector u_;
  LogTransform transform_;
  Vector centre_;
  Vector scales_;
  Trajectory trajectory_;
  Trajectory rough_trajectory_;
  bool backward_;
  double reach_;
  const ReturnMap* other_ = nullptr;
  std::map<double, Return> samples_;
  std::vector<double> radii_;  ///< Of the cycles that were found.
};

}  // namespace

ReturnMapScan scan_return_map(const Problem& problem, const Vector& u, int samples) {
  ReturnMapScan found;
  const double share = problem.parameters() == 0 ? 0.2 : 0.02;  // A diagram scans at many values.
  const auto scan = [&](ReturnMap& map, const std::vector<double>& hints) {
    problem.monitor().begin_budget(share);
    return map.scan(samples, hints, found);
  };
  ReturnMap forward(problem, u, false);
  ReturnMap backward(problem, u, true);
  const std::vector<double> stable = scan(forward, {});
  if (!has_table(problem)) {
    problem.monitor().begin_budget(share);
    backward.learn_from(forward);
    scan(backward, {});
    return found;
  }
  // The map of a table has corners, which can hide the dip between two cycles. Each then shows the other.
  const std::vector<double> unstable = scan(backward, stable);
  if (unstable.size() >= std::max<std::size_t>(stable.size(), 1)) {
    ReturnMap again(problem, u, false);
    scan(again, unstable);
  }
  return found;
}

}  // namespace arcfold
