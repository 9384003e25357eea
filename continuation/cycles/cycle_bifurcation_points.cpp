// The codimension-two points on curves of folds of cycles, period doublings and torus bifurcations.

#include "continuation/cycles/cycle_bifurcation_curve.hpp"
#include "continuation/cycles/normal_form.hpp"
#include "continuation/engine/events.hpp"

namespace arcfold {
namespace {

/// The multipliers without the one that is nearest to `critical`, which is 1 or -1. Where a second one passes
/// there, errors of size e move both by sqrt(e), but leave their product as it is. So the second takes that
/// product.
Spectrum without_critical(Spectrum multipliers, double critical) {
  std::ranges::sort(multipliers, {}, [=](const Complex& z) { return std::abs(z - critical); });
  if (multipliers.size() > 1 && std::abs(multipliers[1] - critical) < 0.1) {
    multipliers[1] *= multipliers[0] / critical;
  }
  return {multipliers.begin() + 1, multipliers.end()};
}

}  // namespace

std::vector<std::string> CycleBifurcationCurve::coefficient_names() const {
  if (type() == PointType::torus) {
    return {"angle", "d"};
  }
  return type() == PointType::period_doubling ? std::vector<std::string>{"c"} : std::vector<std::string>{};
}

void CycleBifurcationCurve::write_tests(Sample& sample, Detail detail) {
  const Spectrum multipliers = spectrum_of(sample);
  const double noise = sample.noise[first_modulus];
  Vector& tests = sample.tests;
  tests.setConstant(first_turn_test + 2, undefined);
  sample.noise.setConstant(tests.size(), noise);
  Complex critical = critical_value();
  if (type() == PointType::torus) {
    const auto [a, b] = reciprocal_pair(multipliers);
    const double cosine = (a + b).real() / 2;
    tests.head(cubic_test) << cosine - 1, cosine + 1, cosine + 0.5, cosine;
    critical = std::polar(1.0, std::acos(cosine));
  } else if (multipliers.size() > 1) {
    const Spectrum others =
        list_of(without_critical(multipliers, critical.real()), [](const Complex& z) { return std::log(z); });
    tests.head(third_test) << resonance(others, 1.0), resonance(others, -1.0);
    sample.noise.head(third_test) *= std::pow(0.5, others.size());
  }
  if (type() == PointType::cycle_fold) {
    tests.tail(2) = sample.tangent.head(2).cwiseProduct(weights().head(2));
    sample.noise.tail(2).setConstant(problem().noise().of_double_root(is_differenced_ ? 1e-6 : 1e-9));
  }
  if (type() != PointType::torus && type() != PointType::period_doubling) {
    return;
  }
  if (detail == Detail::full && !is_differenced_ && std::isfinite(critical.real())) {
    if (const auto term = cubic_term(collocation(), variations_, sample.u, critical)) {
      tests[cubic_test] = term->value;
      sample.noise[cubic_test] = term->rounding;
    }
  }
  const double largest = sample.coefficients[0];
  sample.coefficients = type() == PointType::torus
                            ? Vector(Eigen::Vector3d(largest, std::arg(critical), tests[cubic_test]))
                            : Vector(Eigen::Vector2d(largest, -tests[cubic_test]));
}

std::optional<PointType> CycleBifurcationCurve::type_of(const Event& event, const Path& path) {
  using enum PointType;
  // A curve of branch points has no cusp and no fold-flip.
  const auto on_fold = [&](PointType named) {
    const Outcome<bool> folds = is_fold(event.sample);
    if (!folds) {
      doubt_unlocated(*this, path, event, folds.failure());
    }
    return folds && *folds ? std::optional(named) : std::nullopt;
  };
  if (event.test >= first_turn_test) {
    // At a cusp both parameters turn back together.
    const Index i = std::min(static_cast<Index>(event.position), path.size() - 2);
    const auto speed = [](const auto& tests) { return tests.tail(2).norm(); };
    const double usual =
        std::max(speed(path.view(i, &Sample::tests)), speed(path.view(i + 1, &Sample::tests)));
    const bool stands = speed(event.sample.tests) < 1e-4 * usual + 10 * event.sample.noise[event.test];
    return stands && usual > 100 * event.sample.noise[event.test] ? on_fold(cycle_cusp) : std::nullopt;
  }
  if (event.test == cubic_test) {
    return type() == torus ? chenciner : generalised_period_doubling;
  }
  if (type() == torus) {
    return std::array{resonance_1_1, resonance_1_2, resonance_1_3, resonance_1_4}.at(event.test);
  }
  if (event.test == at_minus_one_test && type() == period_doubling) {
    return resonance_1_2;
  }
  if (event.test == at_minus_one_test || type() == period_doubling) {
    return on_fold(fold_flip);
  }
  return resonance_1_1;
}

Findings CycleBifurcationCurve::find_special_points(Trace& trace) {
  Findings found = PlaneCurve::find_special_points(trace);
  const std::vector<Event> events = level_ ? std::vector<Event>{} : find_events(*this, trace.path);
  for (const Event& event : events) {
    const auto has_beside = [&](Index first, Index end) {
      return std::ranges::any_of(events, [&](const Event& other) {
        return other.test >= first && other.test < end && other.test != event.test &&
               std::abs(other.position - event.position) <= 1;
      });
    };
    // A cubic coefficient has poles at the resonances, where the search for a zero breaks down. And a turn of
    // one parameter is no cusp unless the other turns too.
    const bool may_be_point = event.test == cubic_test ? !has_beside(0, cubic_test)
                                                       : event.test < cubic_test ||
                                                             has_beside(first_turn_test, first_turn_test + 2);
    if (event.kind == Event::Kind::unlocated && may_be_point) {
      doubt_unlocated(*this, trace.path, event);
    }
    const auto point_type = event.kind == Event::Kind::zero ? type_of(event, trace.path) : std::nullopt;
    if (!point_type) {
      continue;
    }
    if (auto point = bifurcation_at(event, *point_type, tolerance::same_cycle_point)) {
      found.points.push_back(std::move(*point));
    } else {
      doubt_unlocated(*this, trace.path, event, point.failure());
    }
  }
  return found;
}

}  // namespace arcfold
