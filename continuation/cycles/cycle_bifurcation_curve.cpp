#include "continuation/cycles/cycle_bifurcation_curve.hpp"

#include <algorithm>

namespace arcfold {

CycleBifurcationCurve::CycleBifurcationCurve(const Problem& problem, const LogTransform& transform,
                                             PointType type, std::shared_ptr<const EndPoints> end_points,
                                             const Level& level)
    : PlaneCurve(problem, transform, type, std::move(end_points)), variations_(collocation()) {
  if (type == PointType::mark) {
    level_.emplace(*this, UserRequest{level});
  }
}

std::pair<Complex, Complex> CycleBifurcationCurve::reciprocal_pair(const Spectrum& multipliers) {
  std::pair<Complex, Complex> best{infinity, 1.0};
  for (std::size_t i = 0; i < multipliers.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!(std::abs(multipliers[i] * multipliers[j] - 1.0) >= std::abs(best.first * best.second - 1.0))) {
        best = {multipliers[i], multipliers[j]};
      }
    }
  }
  return best;
}

StepControl CycleBifurcationCurve::control() const {
  StepControl control = PlaneCurve::control();
  if (level_ || !problem().system().is_smooth()) {
    control.tolerance = control.tracing_tolerance = std::max(control.tolerance, 1e-8);
  }
  return control;
}

double CycleBifurcationCurve::condition(const std::vector<Complex>& logarithms) const {
  if (logarithms.size() == 1 && type() == PointType::cycle_fold) {
    return logarithms.front().real();
  }
  if (type() != PointType::torus) {
    return resonance(logarithms, critical_value());
  }
  const auto [a, b] = reciprocal_pair(list_of(logarithms, multiplier_from));
  return std::log(std::abs(a * b));
}

/// Sets the value of g, and its gradient as the border.
Outcome<> CycleBifurcationCurve::find_gradient(const Vector& u) {
  if (problem().states() == 2) {
    value_ = collocation().condensed().divergence();
    border_ = variations_.divergence_gradient(u);
    return success;
  }
  if (auto linear = variations_.linearise(u); !linear) {
    return linear;
  }
  Spectrum critical{critical_value()};
  if (type() == PointType::torus) {
    const auto [a, b] = reciprocal_pair(list_of(collocation().log_multipliers(u), multiplier_from));
    value_ = std::log(std::abs(a * b));
    // Where the pair collides, the derivative of each is infinite and that of their product is not. It is
    // then taken from two points close beside them.
    const Complex upper((a + b).real() / 2, std::max(std::abs(a.imag()), 1e-4));
    critical = a.imag() != 0 || std::abs(a - b) < 2e-4 ? Spectrum{upper} : Spectrum{a, b};
  }
  border_.setZero(u.size());
  for (const Complex& multiplier : critical) {
    const auto mode = variations_.mode(multiplier);
    if (!mode) {
      return mode.failure();
    }
    if (type() == PointType::torus) {
      variations_.add_gradient(*mode, (multiplier.imag() == 0 ? -1.0 : -2.0) / (multiplier * mode->overlap),
                               border_);
    } else {
      value_ = mode->defect.real();
      variations_.add_gradient(*mode, 1.0, border_);
    }
  }
  return success;
}

/// This border only picks the direction c, so it may be any functional that is not zero across the curve. It
/// mixes the size of the orbit with arbitrary shares of the parameters and the period.
void CycleBifurcationCurve::choose_crossing_border(const Vector& u, const Vector& weights) {
  border_ = growth_of({collocation().mesh(), u}).cwiseProduct(weights).normalized();
  border_.head(3) << 0.37, -0.53, 0.61;
  border_ = border_.cwiseProduct(weights);
}

double CycleBifurcationCurve::slope_along(const Vector& direction) {
  const double length = direction.cwiseProduct(weights()).norm();
  if (length < 1e-14) {
    return 0.0;
  }
  if (!probe_) {
    probe_.emplace(problem(), transform());
  }
  // The difference is central, since near a Hopf point g is far more curved than it is steep. A point without
  // a value makes the Newton step NaN, and so fails the correction.
  const double h = problem().noise().of_double_root(3e-6) / length;
  const auto at = [&](const Vector& moved) {
    if (level_) {
      return level_->value({.u = moved, .mesh = breaks_});
    }
    return probe_->condense({breaks_, moved, weights()}) ? condition(probe_->log_multipliers(moved))
                                                         : undefined;
  };
  return (at(point_ + h * direction) - at(point_ - h * direction)) / (2 * h);
}

/// Branch points persist where a symmetry or an invariant plane protects a family. The integrals of w.x and
/// of w.f_x x vanish on every change x that keeps to that family. The first does so on the mode v too where a
/// second multiplier reaches 1, so both make the functional that deflates.
///
/// A cycle that lies off the family by a v is drawn back to it. Along the direction c, in which g rises by 1,
/// the equation of the branch point is G = a g + ..., so a = dG/dc, which is -(integral of w.T f_p c_p).
Outcome<> CycleBifurcationCurve::deflate(const Vector& u) {
  const Outcome<> linear = is_differenced_ ? variations_.linearise(u) : success;
  const auto mode = linear ? variations_.mode(1.0) : linear.failure();
  if (!mode) {
    return mode.failure();
  }
  const Vector overlap = mode->w.real().cwiseProduct(collocation().mesh().root_weights().cwiseAbs2());
  if (is_differenced_) {
    collocation().deflate(overlap);
    return success;
  }
  const Vector v = mode->v.real();
  const Vector forcing = variations_.forcing_gradient(*mode);
  collocation().deflate(overlap.dot(v) * overlap + forcing.dot(v) / (4 * pi * pi) * forcing);
  collocation().null_vector(1, across_);
  to_family_ = forcing.head(2).dot(across_.head(2)) * collocation().deflated_part(v);
  return success;
}

Outcome<Linearisation*> CycleBifurcationCurve::linearise_at_rest(const Sample& at, const Vector& normal,
                                                                 const Vector& weights) {
  if (const auto condensed = condense(at, weights); !condensed) {
    return condensed.failure();
  }
  // The adjoint equation knows nothing of the projection in stiff intervals, and a fold is sensitive to that.
  // In the plane the adjoint is not needed.
  const Index n = problem().states();
  const bool is_projected =
      type() == PointType::cycle_fold && n > 2 &&
      collocation().condensed().stiffness().maxCoeff() > StiffProjection::least_stiffness(n);
  is_differenced_ = is_projected || level_ || problem().is_callback() || !has_full_order(problem()) ||
                    collocation().crosses_kink();
  if (is_differenced_) {
    choose_crossing_border(at.u, weights);
  } else if (const auto found = find_gradient(at.u); !found) {
    return found.failure();
  }
  const Outcome<> factorised =
      collocation().factorise({at.mesh, at.u, weights}, std::array<const Vector*, 2>{&normal, &border_});
  if (type() == PointType::cycle_branch_point) {
    if (const Outcome<> deflated = deflate(at.u); !deflated) {
      return deflated.failure();
    }
  } else if (!factorised) {
    return factorised.failure();
  }
  collocation().null_vector(1, across_);
  if (is_differenced_) {
    point_ = at.u;
    breaks_ = at.mesh;
    value_ =
        level_ ? level_->value(at) - level_->request().value : condition(collocation().log_multipliers(at.u));
    across_ /= across_.cwiseProduct(weights).norm();
  }
  slope_across_ = is_differenced_ ? slope_along(across_) : 1.0;
  return std::isfinite(value_ / slope_across_) ? Outcome(static_cast<Linearisation*>(this))
                                               : Failure{Cause::singular};
}

void CycleBifurcationCurve::meet_condition(Vector& v, double value) {
  if (is_differenced_) {
    v -= (v.array() * across_.array() * weights().array().square()).sum() * across_;
    value += slope_along(v);
  }
  v -= value / slope_across_ * across_;
}

void CycleBifurcationCurve::newton_step(Vector& step) {
  collocation().newton_step(step);
  meet_condition(step, value_);
  if (type() == PointType::cycle_branch_point && !is_differenced_) {
    step += to_family_;
  }
}

void CycleBifurcationCurve::tangent(Vector& tangent) {
  collocation().null_vector(0, tangent);
  meet_condition(tangent, 0.0);
}

void CycleBifurcationCurve::evaluate(Sample& sample, Detail detail) {
  CycleCurve::evaluate(sample, detail);
  if (level_) {
    return;
  }
  const Spectrum multipliers = spectrum_of(sample);
  sample.modes = count_multipliers(multipliers, tolerance::critical_multiplier / 100);
  sample.modes.neutral = std::max<Index>(sample.modes.neutral - (type() == PointType::torus ? 2 : 1), 0);
  if (type() == PointType::torus) {
    // The resonance itself must lie within the margin.
    const auto [a, b] = reciprocal_pair(multipliers);
    sample.margins[own_margin] = 2 + 1e-7 - std::abs(a + b);
  }
  write_tests(sample, detail);
}

End CycleBifurcationCurve::end_at_margin(Index k, Sample& sample) const {
  if (k != own_margin) {
    return CycleCurve::end_at_margin(k, sample);
  }
  return {EndReason::resonance, "the critical multipliers meet on the real axis, in a 1:1 or 1:2 resonance"};
}

void CycleBifurcationCurve::add_details(const Sample& sample, Branch& branch, Table& last_columns) {
  CycleCurve::add_details(sample, branch, last_columns);
  if (level_ && !level_->request().stops) {
    add_orbit(sample, branch);
  }
}

}  // namespace arcfold
