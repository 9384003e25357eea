// What is reported of a connecting orbit, and the codimension-two points on a curve of loops.

#include "continuation/cycles/connection_curve.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/points/describe.hpp"
#include "results/text/phrases.hpp"

namespace arcfold {
namespace {

/// At a saddle the first two tests vanish with the leading unstable and the leading stable eigenvalue. At a
/// saddle-node they vanish where the orbit arrives, and where it leaves, without the centre direction. Either
/// way the loop turns into one of the other kind, whose orbit arrives, or leaves, in a strong direction.
constexpr Index arrival_test = 0;
constexpr Index neutral_test = 2;
constexpr Index double_stable_test = 3;
constexpr Index double_unstable_test = 4;

/// The square of the relative gap between eigenvalues i and i + 1, which is negative for a complex pair.
double squared_gap(const Spectrum& values, Index i) {
  if (i < 0 || i + 1 >= std::ssize(values)) {
    return undefined;
  }
  return std::pow((values[i] - values[i + 1]) / (std::abs(values[i]) + std::abs(values[i + 1])), 2).real();
}

}  // namespace

void ConnectionCurve::write_tests(const Limits& ends, Sample& sample) const {
  const Index unstable = shape_.splitting.unstable;
  const auto& [first, last] = ends;
  // The motion along the whole orbit gives the unit of time, since all eigenvalues may vanish together.
  const double unit =
      std::abs(first.eigenvalues.front()) + std::abs(first.eigenvalues.back()) + 1 / period(sample);
  const auto real = [&](const LimitPoint& point, Index i) {
    return i >= 0 && i < std::ssize(point.eigenvalues) ? point.eigenvalues[i].real() / unit
                                                       : std::copysign(1.0, -static_cast<double>(i));
  };
  Vector& tests = sample.tests;
  if (shape_.splitting.has_centre) {
    tests.head(2) << -last.offset, first.offset;
    sample.margins[own_margin] = std::min(real(last, unstable - 1), -real(last, unstable + 1)) - 1e-3;
    sample.modes.unstable = unstable;
  } else {
    tests.head(2) << std::min(real(first, unstable - 1), real(last, unstable - 1)),
        -std::max(real(first, unstable), real(last, unstable));
    // A cycle near the loop attracts within the leading directions if the saddles contract more than they
    // expand.
    const double excess =
        real(first, unstable - 1) * real(last, unstable - 1) - real(first, unstable) * real(last, unstable);
    if (shape_.saddles == 1 || (shape_.saddles == 2 && first.eigenvalues.size() == 2)) {
      tests[neutral_test] = excess;
    }
    if (shape_.saddles == 1) {
      tests[double_stable_test] = squared_gap(first.eigenvalues, unstable);
      tests[double_unstable_test] = squared_gap(first.eigenvalues, unstable - 2);
      sample.coefficients[1] = unit * (real(first, unstable - 1) + real(first, unstable));
    }
    sample.modes.unstable = unstable - (excess < 0 ? 1 : 0);
    sample.modes.is_known = !std::isnan(tests[neutral_test]);
  }
  // The point at which the loop changes its kind must lie within the margin. But a saddle that reaches an
  // invariant plane has no logarithm there, so the curve ends just before.
  const auto nears_plane = [&](Index i) {
    return transform().is_logarithmic(i) && std::abs(first.u[i]) < 0.02 * problem().typical()[i];
  };
  const bool leaves =
      !shape_.splitting.has_centre && std::ranges::any_of(positions_below(problem().states()), nears_plane);
  sample.margins[own_margin] =
      std::min(sample.margins[own_margin], tests.head(2).minCoeff() + (leaves ? -1e-5 : 1e-8));
  sample.coefficients[0] = sample.modes.is_known && sample.modes.unstable == 0 ? 0.0 : undefined;
}

void ConnectionCurve::evaluate(Sample& sample, Detail /*detail*/) {
  write_place(sample);
  const auto ends = limits(sample);
  for (Index i = 0; ends && i < problem().states(); ++i) {
    auto range = sample.place.segment(minimum_column(i), 2);
    if (problem().whole_turns(ends->back().u - ends->front().u)[i] == 0) {
      const auto [low, high] = std::minmax({range[0], range[1], ends->front().u[i], ends->back().u[i]});
      range << low, high;
    }
  }
  write_margins(sample);
  sample.tests.setConstant(double_unstable_test + 1, undefined);
  sample.noise.setConstant(double_unstable_test + 1, problem().noise().of_slopes(1e-11));
  sample.coefficients.setConstant(2, undefined);
  sample.modes = {};
  if (ends) {
    write_tests(*ends, sample);
  } else {
    sample.margins[own_margin] = -1.0;
  }
}

/// One loop has the same parameters however much of it is computed. Its parts have their own extrema.
Vector ConnectionCurve::place_scale(const Vector& place) const {
  const Index k = problem().parameters();
  Vector scale = CycleCurve::place_scale(place);
  scale.tail(scale.size() - k) *= shape_.saddles > 1 ? 1e6 : 10.0;
  scale[k] = infinity;
  return scale;
}

End ConnectionCurve::end_at_margin(Index k, Sample& sample) const {
  if (k != own_margin) {
    return CycleCurve::end_at_margin(k, sample);
  }
  const auto ends = limits(sample);
  if (!ends) {
    return End::at(PointType::fold, "a saddle of the orbit vanishes");
  }
  const bool changes_kind = sample.tests.head(2).cwiseAbs().minCoeff() < 1e-6;
  if (shape_.splitting.has_centre) {
    return changes_kind ? End::at(PointType::noncentral_loop)
                        : End::at(PointType::fold, "the saddle-node is degenerate");
  }
  const auto critical = [](const LimitPoint& point) {
    return std::ranges::min(point.eigenvalues, {}, [](const Complex& z) { return std::abs(z.real()); });
  };
  const LimitPoint& point = *std::ranges::min_element(
      *ends, {}, [&](const LimitPoint& each) { return std::abs(critical(each).real()); });
  if (critical(point).imag() != 0) {
    return End::at(PointType::hopf, "a saddle of the orbit has a Hopf point");
  }
  if (sample.tests.head(2).minCoeff() > 1e-6 || !conditions_->is_fold(point.u)) {
    return End::at(PointType::branch_point, "a saddle of the orbit meets another equilibrium");
  }
  return shape_.saddles == 1 ? End::at(PointType::noncentral_loop)
                             : End::at(PointType::fold, "a saddle of the orbit vanishes");
}

Outcome<SpecialPoint> ConnectionCurve::describe_sample(const Sample& sample, PointType type) {
  const auto ends = limits(sample);
  if (!ends) {
    return ends.failure();
  }
  Vector saddle = ends->front().u;
  problem().snap_to_invariant_planes(saddle, tolerance::on_plane);
  SpecialPoint report = describe_place(problem(), type, saddle);
  Cycle& cycle = report.cycle.emplace(report_orbit(collocation(), orbit(sample).orbit));
  for (Index i = 0; i < problem().states(); ++i) {
    cycle.min[i].value = sample.place[minimum_column(i)];
    cycle.max[i].value = sample.place[minimum_column(i) + 1];
  }
  cycle.multiplier = sample.coefficients[0];
  cycle.stability = sample.modes.stability();
  cycle.stable = cycle.stability == Stability::stable;
  report.coefficients = {{"period", cycle.period}};
  if (!std::isnan(sample.coefficients[1])) {
    report.coefficients.push_back({"saddle_quantity", sample.coefficients[1]});
  }
  if (problem().parameters() == 1) {
    // The tangent holds dp / d log T, which is what cutting the orbit off still does to the parameter.
    const double from_mesh =
        problem().noise().of_slopes(1e-11) * problem().scale(problem().states(), sample.u[0]);
    report.coefficients.push_back(
        {"parameter_error", std::abs(sample.tangent[0] / sample.tangent[1]) + from_mesh});
  }
  if (type == PointType::connection) {
    report.note = "it leads to " + assignments(problem().state_values(ends->back().u), 10);
  } else if (type == PointType::infinite_period) {
    const PointKind of_saddles = shape_.saddles == 1 ? PointKind::homoclinic : PointKind::heteroclinic;
    report.kind = label(shape_.splitting.has_centre ? PointKind::snic : of_saddles);
  }
  return report;
}

std::optional<PointType> ConnectionCurve::type_of(const Event& event) const {
  if (event.test == neutral_test) {
    return PointType::neutral_saddle;
  }
  if (event.test < neutral_test) {
    Sample sample = event.sample;
    const bool is_noncentral = end_at_margin(own_margin, sample).point == PointType::noncentral_loop;
    return is_noncentral ? std::optional(PointType::noncentral_loop) : std::nullopt;
  }
  // The square of the gap also vanishes between a real eigenvalue and a complex one.
  const auto ends = limits(event.sample);
  const Index i = shape_.splitting.unstable - (event.test == double_stable_test ? 0 : 2);
  if (!ends || std::abs(ends->front().eigenvalues[i] / ends->front().eigenvalues[i + 1] - 1.0) > 1e-3) {
    return std::nullopt;
  }
  return event.test == double_stable_test ? PointType::double_stable : PointType::double_unstable;
}

Findings ConnectionCurve::find_special_points(Trace& trace) {
  Findings found = PlaneCurve::find_special_points(trace);
  for (const Event& event : find_events(*this, trace.path)) {
    if (event.kind == Event::Kind::unlocated) {
      doubt_unlocated(*this, trace.path, event);
    }
    const auto point_type = event.kind == Event::Kind::zero ? type_of(event) : std::nullopt;
    if (!point_type) {
      continue;
    }
    auto point = bifurcation_at(event, *point_type, tolerance::same_cycle_point);
    if (!point) {
      doubt_unlocated(*this, trace.path, event, point.failure());
      continue;
    }
    point->identity.solution.reset();
    if (point_type == PointType::noncentral_loop) {
      const auto [unstable, has_centre] = shape_.splitting;
      const Index change = event.test == arrival_test ? 1 : 0;
      point->identity.solution =
          OtherLoop{transform(), {{unstable + (has_centre ? change : -change), !has_centre}}, event.sample};
    }
    found.points.push_back(std::move(*point));
  }
  return found;
}

}  // namespace arcfold
