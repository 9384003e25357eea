#include "core/field/callback_profile.hpp"

#include <stdexcept>

#include <fmt/core.h>

#include "core/field/callback_noise.hpp"
#include "support/lists.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

/// Fills a profile, in an order in which each step needs only what the earlier ones have found.
class Profiler {
 public:
  Profiler(const Program& program, CallbackProfile& profile)
      : program_(program), profile_(profile), field_(program, workspace_), n_(program.states) {}

  void run() {
    const bool is_small = n_ <= most_states::structure_sought;
    if (n_ <= most_states::examined_closely) {
      shrink_sizes();
    }
    measure_noise();
    for (Index draw = 0; draw < 24 && std::ssize(samples_) < (is_small ? 8 : 3); ++draw) {
      if (const Vector u = draw == 0 ? profile_.start : profile_.sample(draw); field_.rates(u).allFinite()) {
        samples_.push_back(u);
      }
    }
    for (Index i = 0; i < n_ && is_small; ++i) {
      find_guard(i);
    }
    choose_steps();
    for (Index i = 0; i < n_ && is_small; ++i) {
      if (vanishes_on_plane(i)) {
        profile_.planes[i] = find_least_divisor(i) ? Plane::factored : Plane::invariant;
      }
    }
    check_given_jacobian();
  }

 private:
  [[nodiscard]] double noise() const { return profile_.noise.rates; }

  [[nodiscard]] static Vector with_entry(Vector u, Index j, double value) {
    u[j] = value;
    return u;
  }

  /// The largest geometric mean of J_ij and J_ji, which is a rate whatever the units of the states.
  double speed_at(const Vector& u) {
    Matrix a(n_, n_);
    for (Index j = 0; j < n_; ++j) {
      const double step = u[j] == 0 ? 1e-9 * profile_.size[j] : 0.01 * std::abs(u[j]);
      a.col(j) = field_.slope(u, j, std::min(step, (profile_.upper[j] - profile_.lower[j]) / 8));
    }
    return a.allFinite() ? std::sqrt(a.cwiseProduct(a.transpose()).cwiseAbs().maxCoeff()) : infinity;
  }

  /// A tiny start value may be an inoculum, or the size that the state really has. In the second case the
  /// motion becomes far faster once the state is raised to the size that was assumed.
  void shrink_sizes() {
    const Vector& start = profile_.start;
    const auto tiny =
        positions_where(n_, [&](Index j) { return std::abs(start[j]) < 0.02 * profile_.size[j]; });
    const double usual = tiny.empty() ? 0.0 : speed_at(start);
    for (const Index j : tiny) {
      double size = profile_.size[j];
      const double side = start[j] < 0 || profile_.upper[j] <= 0 ? -1.0 : 1.0;
      for (int round = 0; round < 25 && usual > 0 && size > std::abs(start[j]); ++round, size /= 4) {
        if (speed_at(profile_.clamped(with_entry(start, j, side * size))) <= 20 * usual) {
          break;
        }
      }
      profile_.size[j] = size > 1e-14 * profile_.size[j] ? size : profile_.size[j];
    }
  }

  void measure_noise() {
    Vector low(program_.inputs);
    Vector high(program_.inputs);
    for (Index j = 0; j < program_.inputs; ++j) {
      const double width = profile_.upper[j] - profile_.lower[j];
      const double size = std::copysign(profile_.size[j], profile_.start[j]);
      low[j] = std::isfinite(width) ? profile_.lower[j] + 0.003 * width : 0.02 * size;
      high[j] = std::isfinite(width) ? profile_.upper[j] - 0.003 * width : 5.1 * size;
    }
    Roughness found;
    found.measure(field_, profile_.size, profile_.clamped(low), profile_.clamped(high));
    for (Index draw = 1; draw <= 3; ++draw) {
      found.measure(field_, profile_.size, profile_.sample(draw), profile_.sample(2 * draw + 5));
    }
    profile_.noise.rates = std::max(found.noise(), program_.model.definition().callback_options.noise);
    profile_.has_kinks = found.has_kinks();
  }

  /// Rate i at a point of the plane x_i = 0, in units of its noise. Its terms may cancel on the plane itself.
  double flow_across_plane(const Vector& u, Index i) {
    const double rate = field_.rates(u)[i];
    if (rate == 0 || std::isnan(rate)) {
      return rate;
    }
    const Vector beside =
        profile_.clamped(with_entry(u, i, std::copysign(profile_.size[i], profile_.upper[i])));
    return rate / (4 * noise() * std::fmax(field_.terms(u)[i], field_.terms(beside)[i]));
  }

  /// Whether the rates are undefined, have a kink, or stand still where state i turns negative.
  bool breaks_at_zero(const Vector& sample, Index i) {
    const double size = std::min(profile_.size[i], -profile_.lower[i]);
    const double share = std::cbrt(noise());
    const auto at = [&](double k) { return field_.rates(with_entry(sample, i, k * share * size)); };
    const Vector centre = at(0);
    const Vector fourth = at(-2) + at(2) - 4 * (at(-1) + at(1)) + 6 * centre;
    const Vector allowed = (0.02 * share + 100 * noise()) * field_.terms(with_entry(sample, i, 0.0));
    return !(fourth.array().abs() <= allowed.array()).all() ||
           (at(-0.5 / share) == centre && at(0.5 / share) != centre);
  }

  /// An inner iteration may converge badly, or not at all, where state i is negative.
  bool is_rougher_below_zero(Index i) {
    if (noise() < 1e-13 || samples_.empty()) {
      return false;
    }
    Roughness below;
    const Vector& u = samples_.front();
    below.measure(field_, profile_.size, with_entry(u, i, 0.0),
                  profile_.clamped(with_entry(u, i, -4 * profile_.size[i])));
    return below.has_holes() || below.noise() > 30 * noise() || (below.has_kinks() && !profile_.has_kinks);
  }

  /// A callback that guards with max(x, 0), or refuses a negative x, is meant for x >= 0. If the motion
  /// cannot leave that side either, the bound of x is raised to 0. A given bound yields only to an invariant
  /// plane.
  void find_guard(Index i) {
    if (!(profile_.lower[i] < 0 && profile_.upper[i] > 0) || profile_.start[i] < 0) {
      return;
    }
    bool breaks = false;
    for (const Vector& sample : samples_) {
      const double inflow = flow_across_plane(with_entry(sample, i, 0.0), i);
      if (inflow < -1 || (inflow > 1 && std::isfinite(profile_.lower[i]))) {
        return;
      }
      breaks = breaks || breaks_at_zero(sample, i);
    }
    if (breaks || is_rougher_below_zero(i)) {
      profile_.lower[i] = profile_.domain.box[i].lo = 0.0;
      for (Vector& sample : samples_) {
        sample[i] = std::abs(sample[i]);
      }
    }
  }

  struct StepChoice {
    double factor = 1.0;
    double error = infinity;
  };

  /// The power of 2 by which the steps in u_j are best multiplied at these points. The error of a step is the
  /// change that halving it makes, and at least what the noise explains. One point may lie at a kink, so the
  /// second largest error counts.
  StepChoice best_step(const std::vector<Vector>& points, const std::vector<Vector>& terms, Index j) {
    StepChoice best;
    auto slopes =
        list_of(points, [&](const Vector& u) { return field_.slope(u, j, profile_.step(j, u[j])); });
    for (double factor = 1.0; factor > 1e-12; factor /= 2) {
      std::vector<double> errors;
      double least = infinity;
      for (std::size_t k = 0; k < points.size(); ++k) {
        const double step = factor * profile_.step(j, points[k][j]);
        const double length = std::abs(points[k][j]) + profile_.size[j] / 4;
        const Vector finer = field_.slope(points[k], j, step / 2);
        const auto size = terms[k].array() / length + finer.array().abs();
        const double blur = (noise() / step * terms[k].array() / size).maxCoeff();
        const double change = ((finer - std::exchange(slopes[k], finer)).array().abs() / size).maxCoeff();
        if (finer.allFinite() && std::isfinite(change)) {
          errors.push_back(std::max(change, blur));
          least = std::min(least, blur);
        }
      }
      if (errors.empty()) {
        continue;
      }
      std::ranges::sort(errors, std::greater());
      if (const double error = errors[errors.size() > 3 ? 1 : 0]; error < 0.7 * best.error) {
        best = {factor, error};
      }
      if (2 * least > 0.7 * best.error) {
        break;
      }
    }
    return best;
  }

  /// A difference of order k errs least with a step near noise^(1/(k+1)), unless the rates are steep.
  void choose_steps() {
    const double share = profile_.has_kinks ? std::cbrt(noise()) : 0.6 * std::pow(noise(), 0.2);
    profile_.usual_share = share;
    profile_.step_share.setConstant(program_.inputs, share);
    profile_.step_at_zero = share / 2 * profile_.size;
    profile_.noise.slopes = noise() / share;
    const auto terms_at = [this](const Vector& u) { return field_.terms(u); };
    const std::vector<Vector> terms = list_of(samples_, terms_at);
    for (Index j = 0; j < program_.inputs; ++j) {
      if (profile_.lower[j] > 0 || profile_.upper[j] < 0) {
        profile_.step_at_zero[j] =
            std::min(profile_.step_at_zero[j], share * std::max(profile_.lower[j], -profile_.upper[j]));
      } else {
        const auto at_zero = list_of(std::span(samples_).first(std::min<std::size_t>(samples_.size(), 3)),
                                     [j](const Vector& u) { return with_entry(u, j, 0.0); });
        const StepChoice choice = best_step(at_zero, list_of(at_zero, terms_at), j);
        // A root or a quotient has no derivative at 0, and needs short steps beside it.
        profile_.step_at_zero[j] *=
            choice.error < 0.05 ? choice.factor : std::max(1e-3, std::pow(noise(), 0.3));
      }
      const StepChoice choice = best_step(samples_, terms, j);
      profile_.step_at_zero[j] *= choice.factor;
      profile_.step_share[j] *= choice.factor;
      profile_.noise.slopes = std::max(profile_.noise.slopes, choice.error < 0.05 ? choice.error : 0.0);
    }
  }

  /// Whether rate i is noise at points of the plane x_i = 0 that spread over many decades and both signs.
  bool vanishes_on_plane(Index i) {
    if (profile_.lower[i] > 0 || profile_.upper[i] < 0) {
      return false;
    }
    bool is_defined = false;
    for (Index trial = 0; trial < 40; ++trial) {
      Vector u = profile_.sample(trial);
      for (Index j = 0; j < u.size() && trial % 2 == 1; ++j) {
        u[j] *= std::pow(10.0, static_cast<double>(trial) / 7 * scatter(trial * u.size() + j));
        u[j] *= trial % 4 == 3 && scatter(trial + j) < 0 ? -1 : 1;
      }
      u = profile_.clamped(with_entry(u, i, 0.0));
      const double flow = flow_across_plane(u, i);
      if (std::abs(flow) > (noise() > 2 * epsilon ? 1.0 : 0.0)) {
        return false;
      }
      is_defined = is_defined || !std::isnan(flow);
    }
    return is_defined;
  }

  /// Seeks the spacing from which f_i / x_i is best extrapolated to x_i = 0, and returns whether it has a
  /// limit there. A wider one errs by the curvature, and a narrower one by noise that does not shrink with
  /// x_i.
  bool find_least_divisor(Index i) {
    const double size = profile_.size[i];
    const double acceptable = 1e-6 + 3 * std::sqrt(noise());
    const double room = profile_.upper[i] > 0 ? profile_.upper[i] : profile_.lower[i];
    const auto limit = [&](const Vector& u, double h) {
      const auto at = [&](double k) { return field_.rates(with_entry(u, i, k * h))[i] / (k * h); };
      return 4 * at(1) - 6 * at(2) + 4 * at(3) - at(4);
    };
    const auto points = std::span(samples_).first(std::min<std::size_t>(samples_.size(), 4));
    const auto sizes =
        list_of(points, [&](const Vector& u) { return field_.terms(with_entry(u, i, 0.0))[i] / size; });
    double h = std::copysign(std::min(size / 4, std::abs(room) / 5), room);
    auto limits = list_of(points, [&](const Vector& u) { return limit(u, h); });
    double best = infinity;
    for (int setbacks = 0; setbacks < 2 && best > 2 * noise() && std::abs(h) > 30 * noise() * size; h /= 2) {
      double error = 0.0;
      for (std::size_t k = 0; k < points.size(); ++k) {
        const double finer = limit(points[k], h / 2);
        const double change =
            std::abs(finer - std::exchange(limits[k], finer)) / (std::abs(finer) + sizes[k]);
        error = std::max(error, std::isnan(change) ? infinity : change);
      }
      if (error < 0.85 * best) {
        best = error;
        profile_.least_divisor[i] = h;
        setbacks = 0;
      } else if (best < acceptable) {
        ++setbacks;
      }
    }
    if (points.empty() || !(best < acceptable)) {
      return false;
    }
    const double tiny = std::copysign(CallbackProfile::negligible_share * size, room);
    const auto keeps_its_digits = [&](Index k) {
      const double expected = limit(points[k], profile_.least_divisor[i]);
      return std::ranges::all_of(std::array{1.0, 1e5, 1e10}, [&](double factor) {
        const double x = factor * tiny;
        const double allowed =
            (3 * best + 30 * noise() + 1e3 * std::abs(x) / size) * (std::abs(expected) + sizes[k]);
        return std::abs(field_.rates(with_entry(points[k], i, x))[i] / x - expected) <= allowed;
      });
    };
    if (std::ranges::all_of(positions_below(std::ssize(points)), keeps_its_digits)) {
      profile_.least_divisor[i] = tiny;
      return true;
    }
    profile_.quotient_noise = std::max(profile_.quotient_noise, best);
    return true;
  }

  /// A wrong entry is wrong nearly everywhere, and a kink spoils a difference only here and there.
  void check_given_jacobian() {
    if (!program_.model.definition().callback_options.jacobian) {
      return;
    }
    Eigen::MatrixXi faults = Eigen::MatrixXi::Zero(n_, n_);
    for (const Vector& u : samples_) {
      const Matrix given = field_.jacobian(u);
      const Vector terms = field_.terms(u);
      for (Index j = 0; j < n_; ++j) {
        const Vector slope = field_.slope(u, j, profile_.step(j, u[j]));
        const Vector allowed = std::max(1e-6, 100 * profile_.noise.slopes) *
                               (terms / (std::abs(u[j]) + profile_.size[j] / 4) + slope.cwiseAbs());
        for (Index i = 0; i < n_; ++i) {
          if (std::isfinite(slope[i]) && !(std::abs(given(i, j) - slope[i]) <= allowed[i]) &&
              ++faults(i, j) == 3) {
            const auto& states = program_.model.definition().states;
            throw std::invalid_argument(
                fmt::format("the given Jacobian is not that of the rates: its entry {}, the derivative of "
                            "{}' with respect to "
                            "{}, is {:.7g} where differences give {:.7g}",
                            i * n_ + j, states[i].name, states[j].name, given(i, j), slope[i]));
          }
        }
      }
    }
  }

  const Program& program_;
  CallbackProfile& profile_;
  std::vector<double> workspace_;
  CallbackField field_;
  Index n_;
  std::vector<Vector> samples_;  ///< Points at which the rates are defined.
};

/// Sets the bounds, the start, and the sizes that these suggest.
void set_region(CallbackProfile& profile, const Program& program, std::span<const Interval> ranges) {
  const Index n = program.states;
  CallbackDomain& domain = profile.domain;
  domain.box.resize(n, Interval::entire());
  domain.start = domain.start.empty() ? program.model.initial_state() : domain.start;
  std::vector<Interval> box = domain.box;
  append(box, ranges);
  box.resize(program.inputs, Interval::entire());
  const auto each = [&](auto entry) { return Vector(Vector::NullaryExpr(program.inputs, entry)); };
  profile.lower = each([&](Index j) { return box[j].lo; });
  profile.upper = each([&](Index j) { return box[j].hi; });
  profile.start = profile.clamped(
      each([&](Index j) { return j < n ? domain.start[j] : profile.parameters[program.free[j - n]]; }));
  profile.is_bounded = (profile.upper - profile.lower).head(n).allFinite();
  const double largest = profile.start.head(n).cwiseAbs().maxCoeff();
  profile.size = each([&](Index j) {
    const double own = std::abs(profile.start[j]);
    if (const double width = box[j].hi - box[j].lo; std::isfinite(width)) {
      return width / 5;
    }
    const double assumed = j < n ? std::max(largest, 1.0) : 1.0;
    return own >= 0.02 * assumed || (j >= n && own > 0) ? own : assumed;
  });
}

}  // namespace

Vector CallbackProfile::sample(Index draw) const {
  Vector u = scattered(start.size(), draw);
  for (Index j = 0; j < u.size(); ++j) {
    const double width = upper[j] - lower[j];
    const double anywhere = lower[j] + width * (0.5 + 0.49 * u[j]);
    const double centre =
        std::abs(start[j]) < 0.02 * size[j] ? std::copysign(size[j] / 2, start[j]) : start[j];
    const double near = centre * std::pow(5.0, u[j]);
    if (!std::isfinite(width)) {
      u[j] = near > lower[j] && near < upper[j] ? near : 2 * std::clamp(near, lower[j], upper[j]) - near;
    } else {
      u[j] = draw % 2 == 1 && near > lower[j] && near < upper[j] ? near : anywhere;
    }
  }
  return u;
}

std::shared_ptr<const CallbackProfile> profile_callback(Program program, std::span<const Interval> ranges,
                                                        const CallbackDomain& domain) {
  const auto profile = std::make_shared<CallbackProfile>();
  profile->parameters =
      list_of(program.model.parameters(), [](const Assignment& each) { return each.value.value(); });
  profile->domain = domain;
  profile->planes.assign(program.states, Plane::crossed);
  profile->least_divisor.setZero(program.states);
  set_region(*profile, program, ranges);
  program.profile = profile;
  Profiler(program, *profile).run();
  return profile;
}

}  // namespace arcfold
