#include "continuation/cycles/connection_curve.hpp"

#include "continuation/cycles/long_period.hpp"
#include "continuation/engine/corrector.hpp"

namespace arcfold {
namespace {

class ConnectionRule final : public PlaneRule {
 public:
  ConnectionRule(ConnectionCurve& curve, int direction, const Vector& weights)
      : PlaneRule(curve, direction, weights), curve_(curve), weights_(weights) {}

  std::optional<Vector> better_mesh(const Sample& from) override {
    return curve_.better_mesh(from, weights_);
  }

 private:
  ConnectionCurve& curve_;
  const Vector& weights_;
};

/// The times that lie within a span. Where they do not reach its ends, more are added, as far apart as the
/// last.
Vector times_within(const Vector& times, double first, double last) {
  constexpr double most_added = 30;
  const Index count = times.size();
  const auto added = [&](double from, double to, double width) {
    const auto parts = static_cast<Index>(std::clamp(std::round((to - from) / width), 0.0, most_added));
    return Vector(Vector::LinSpaced(parts + 1, from, to).tail(parts));
  };
  const Vector before = added(times[0], first, times[0] - times[1]).reverse();
  const Vector after = added(times[count - 1], last, times[count - 1] - times[count - 2]);
  const Vector kept = times(positions_where(count, [&](Index j) {
    return times[std::min(j + 1, count - 1)] > first && times[std::max<Index>(j - 1, 0)] < last;
  }));
  Vector all(before.size() + kept.size() + after.size());
  all << before, kept, after;
  // An end that is moved by less than an interval takes its last point along.
  all[0] = std::min(first, all[1] - (all[1] - all[0]) / 2);
  all[all.size() - 1] = std::max(last, all[all.size() - 2] + (all[all.size() - 1] - all[all.size() - 2]) / 2);
  return all;
}

}  // namespace

ConnectionCurve::ConnectionCurve(const Problem& problem, const LogTransform& transform,
                                 const ConnectionShape& shape, std::shared_ptr<const EndPoints> end_points)
    : ConnectionCurve(problem, transform, shape, std::move(end_points),
                      std::make_shared<ProjectionConditions>(problem, transform, shape.splitting)) {}

ConnectionCurve::ConnectionCurve(const Problem& problem, const LogTransform& transform,
                                 const ConnectionShape& shape, std::shared_ptr<const EndPoints> end_points,
                                 const std::shared_ptr<ProjectionConditions>& conditions)
    : PlaneCurve(problem, transform, shape.saddles > 0 ? PointType::infinite_period : PointType::connection,
                 std::move(end_points),
                 {.tolerance = problem.parameters() == 1 ? 1e-9 : 1e-8, .most_for_decay = 60}, conditions),
      shape_(shape),
      conditions_(conditions) {}

std::unique_ptr<StepRule> ConnectionCurve::new_rule(int direction, const Vector& weights) {
  return std::make_unique<ConnectionRule>(*this, direction, weights);
}

Outcome<Linearisation*> ConnectionCurve::linearise_at_rest(const Sample& at, const Vector& normal,
                                                           const Vector& weights) {
  const Index k = problem().parameters();
  period_border_.setUnit(at.u.size(), k);
  collocation().charge(2.0);
  return linearise_with(
      at, weights,
      std::span<const Vector* const>(std::array<const Vector*, 2>{&normal, &period_border_}).first(k));
}

/// Beyond its ends the orbit goes on in a straight line. That is right for the logarithm of a state that
/// decays, and near enough for the others, which hardly move there.
void ConnectionCurve::transfer(Sample& sample, const Sample& other) {
  const Vector& mesh = other.mesh;
  if (is_same_mesh(sample.mesh, mesh)) {
    return;
  }
  const Mesh old(sample.mesh, problem().states(), problem().parameters());
  const double span = sample.mesh.tail(1)[0] - sample.mesh[0];
  const Mesh& fresh = collocation().mesh(mesh);
  for (Vector* const values : {&sample.u, &sample.tangent}) {
    Vector inner;
    *values = fresh.sample(values->head(old.head()), [&](double phase, Vector& x) {
      const double at = (std::lerp(mesh[0], mesh.tail(1)[0], phase) - sample.mesh[0]) / span;
      const double within = std::clamp(at, 0.0, 1 - epsilon);
      old.at(*values, within, x);
      if (at != within) {
        const double step = at < 0 ? old.widths()[0] / 4 : -old.widths()[old.intervals() - 1] / 4;
        old.at(*values, within + step, inner);
        x += (at - within) / step * (inner - x);
      }
    });
  }
  sample.mesh = mesh;
}

Outcome<ConnectionCurve::Limits> ConnectionCurve::limits(const Sample& sample) const {
  const Index k = problem().parameters();
  std::array<Vector, 2> ends;
  Mesh(sample.mesh, problem().states(), k).ends(sample.u, ends[0], ends[1]);
  for (Vector& end : ends) {
    end = transform().state((Vector(problem().inputs()) << end, sample.u.head(k)).finished());
  }
  if (shape_.saddles != 1 || shape_.splitting.has_centre) {
    const auto first = conditions_->limit(ends[0], 0);
    const auto second = first ? conditions_->limit(ends[1], 1) : first;
    return second ? Outcome(Limits{*first, *second}) : second.failure();
  }
  // The end that moves along the faster direction is the nearer to the saddle.
  const Spectrum values = conditions_->eigenvalues_at(ends[1]);
  const Index side =
      (values[shape_.splitting.unstable - 1] + values[shape_.splitting.unstable]).real() < 0 ? 1 : 0;
  const auto saddle = conditions_->limit(ends.at(side), side);
  if (!saddle) {
    return saddle.failure();
  }
  Limits both{*saddle, *saddle};
  both.at(1 - side).u += problem().whole_turns(ends.at(1 - side) - saddle->u);
  return both;
}

bool ConnectionCurve::is_closed(const Sample& sample) const {
  const auto ends = limits(sample);
  return ends && is_same_saddle(problem(), ends->front().u, ends->back().u);
}

/// The times at which the orbit should begin and end, unless it does so nearly.
std::optional<std::pair<double, double>> ConnectionCurve::better_span(const Sample& sample) {
  constexpr double log_aim = -25.0;
  constexpr double farthest =
      0.01;  // An end lies at least this near to its limit, as a share of the orbit's size.
  const auto ends = limits(sample);
  if (!ends) {
    return std::nullopt;
  }
  const Mesh& mesh = collocation().mesh(sample.mesh);
  const Index count = mesh.intervals();
  const auto [unstable, has_centre] = shape_.splitting;
  std::array<double, 2> span{sample.mesh[0], sample.mesh[count]};
  bool is_far = false;
  Vector x;
  for (const Index side : {0, 1}) {
    const LimitPoint& limit = ends->at(side);
    // From this end inward, by the first stages at the start and by the last ones at the end.
    const auto interval = [=](Index j) { return side == 0 ? j : count - 1 - j; };
    const auto distance = [&](Index j, Index point) {
      mesh.point(sample.u, interval(j), side == 0 ? point : GaussScheme::points - point, x);
      return problem().distance(limit.u, transform().state(x));
    };
    const Vector distances = Vector::NullaryExpr(count, [&](Index j) { return distance(j, 1); });
    const double share = std::max(distances[0] / distances.maxCoeff(), epsilon);
    Index near = 1;
    while (near + 1 < count && distances[near] < 0.2 * distances.maxCoeff()) {
      ++near;
    }
    const double dwell = std::abs(sample.mesh[side == 0 ? near : count - near] - span.at(side));
    const auto rate = [&](Index i) {
      return i >= 0 && i < std::ssize(limit.eigenvalues) ? std::abs(limit.eigenvalues[i].real()) : infinity;
    };
    // Along a centre direction the distance falls like 1 / t, which no eigenvalue shows.
    const double own = std::max(has_centre ? 0.0 : rate(unstable - 1 + side), 1 / dwell);
    const double other =
        has_centre ? std::min(rate(unstable - 1), rate(unstable + 1)) : rate(unstable - side);
    const double for_error = has_centre ? -log_aim / other - dwell
                                        : (2 * std::log(share) - other * dwell - log_aim) / (2 * own + other);
    const double change =
        std::clamp(std::max(for_error, std::log(share / farthest) / own), -dwell / 2, 1.5 / own);
    is_far = is_far || change > std::min(0.08 * dwell, 1 / own) || change < -0.25 * dwell;
    span.at(side) += side == 0 ? -change : change;
  }
  return is_far && span[0] < span[1] ? std::optional(std::pair(span[0], span[1])) : std::nullopt;
}

std::optional<Vector> ConnectionCurve::better_mesh(const Sample& sample, const Vector& weights) {
  std::optional<Vector> times = collocation().assess({sample.mesh, sample.u, weights}, goal()).better_breaks;
  if (times) {
    *times = times->unaryExpr(
        [&](double phase) { return std::lerp(sample.mesh[0], sample.mesh.tail(1)[0], phase); });
  }
  const auto span = better_span(sample);
  return span ? times_within(times.value_or(sample.mesh), span->first, span->second) : times;
}

Outcome<Sample> ConnectionCurve::sample_from(Sample guess, Index held) {
  const auto direction = [&] {
    return Vector(Vector::Unit(guess.u.size(), problem().parameters() == 1 ? 1 : held));
  };
  guess.tangent = direction();
  // What a long cycle spends at its saddle is cut off first.
  for (int round = 0; round < 12; ++round) {
    const auto span = better_span(guess);
    if (!span || span->second - span->first > 0.9 * (guess.mesh.tail(1)[0] - guess.mesh[0])) {
      break;
    }
    transfer(guess, {.mesh = times_within(guess.mesh, std::max(span->first, guess.mesh[0]),
                                          std::min(span->second, guess.mesh.tail(1)[0]))});
  }
  Vector weights;
  for (int round = 0; round < 30; ++round) {
    if (const auto approached = approach(guess, direction()); !approached) {
      return approached.failure();
    }
    weigh(guess, weights);
    const auto mesh = better_mesh(guess, weights);
    if (!mesh) {
      break;
    }
    transfer(guess, {.mesh = *mesh});
  }
  if (const auto ends = limits(guess); !ends) {
    return ends.failure();
  }
  if (better_span(guess)) {
    return Failure{Cause::other_solution, "the orbit does not come to rest at its ends"};
  }
  guess.tangent = direction();
  return sample_near(*this, std::move(guess));
}

Outcome<Sample> ConnectionCurve::sample_across(Sample other) {
  // The two curves are tangent there.
  const Vector scale = place_scale(other.place).head(2);
  Index held = 0;
  other.tangent.head(2).cwiseQuotient(scale).cwiseAbs().maxCoeff(&held);
  // A little to one side the loop is of this kind, and the start then lies within the margin.
  Outcome<Sample> sample = sample_from(std::move(other), held);
  if (!sample) {
    return sample;
  }
  const Vector step = 1e-4 * sample->tangent / Corrector(*this, *sample).norm(sample->tangent);
  for (const double side : {1.0, -1.0}) {
    if (auto beside = sample_near(
            *this, {.u = sample->u + side * step, .tangent = sample->tangent, .mesh = sample->mesh});
        beside && beside->margins[own_margin] > sample->margins[own_margin]) {
      return beside;
    }
  }
  return sample;
}

}  // namespace arcfold
