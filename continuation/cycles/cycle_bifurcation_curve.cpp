#include "continuation/cycles/cycle_bifurcation_curve.hpp"

#include <algorithm>

namespace arcfold {
namespace {

/// The two multipliers whose product is nearest to 1.
std::pair<Complex, Complex> reciprocal_pair(const Spectrum& multipliers) {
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

/// On a homoclinic curve only the orbit matters, and its multipliers would need far more intervals.
MeshGoal goal_for(PointType type) {
  return type == PointType::infinite_period
             ? MeshGoal{.tolerance = 1e-7, .growth = 2.0, .most_for_growth = 200, .most_for_decay = 20}
             : MeshGoal{};
}

/// Whether a curve of this kind can shrink into a point of this type.
bool can_end_at(PointType curve, PointType point) {
  if (curve == PointType::mark) {
    return false;
  }
  if (curve == PointType::cycle_fold) {
    return point == PointType::generalised_hopf;
  }
  if (curve == PointType::infinite_period) {
    return point == PointType::bogdanov_takens || point == PointType::zero_hopf;
  }
  return point == PointType::zero_hopf || point == PointType::double_hopf;
}

class BifurcationRule final : public CycleRule {
 public:
  BifurcationRule(CycleCurve& curve, int direction, const Vector& weights)
      : CycleRule(curve, direction, weights, 5e-3), weights_(weights) {}

  /// The curve ends where its period grows and its parameters have settled.
  std::optional<End> end_after(const Sample& from, const Sample& to) override {
    const double drift = to.tangent.head(2).cwiseProduct(weights_.head(2)).norm();
    settled_steps_ = to.u[log_period] > from.u[log_period] && drift < 1e-4 * std::abs(to.tangent[log_period])
                         ? settled_steps_ + 1
                         : 0;
    return settled_steps_ >= 3 ? End::at(PointType::infinite_period, "the period grows without bound")
                               : CycleRule::end_after(from, to);
  }

 private:
  static constexpr Index log_period = 2;  ///< Its position in u, after the two parameters.

  const Vector& weights_;
  int settled_steps_ = 0;
};

}  // namespace

CycleBifurcationCurve::CycleBifurcationCurve(const Problem& problem, const LogTransform& transform,
                                             PointType type, std::shared_ptr<const EndPoints> end_points,
                                             const Level& level)
    : CycleCurve(problem, transform, goal_for(type)),
      type_(type),
      end_points_(std::move(end_points)),
      probe_(problem, transform) {
  if (type == PointType::mark) {
    level_.emplace(*this, UserRequest{level});
  }
}

std::unique_ptr<StepRule> CycleBifurcationCurve::new_rule(int direction, const Vector& weights) {
  return std::make_unique<BifurcationRule>(*this, direction, weights);
}

StepControl CycleBifurcationCurve::control() const {
  StepControl control = CycleCurve::control();
  control.tolerance = control.tracing_tolerance = 1e-8;
  control.min = 1e-5;
  control.match *= type_ == PointType::infinite_period ? 10 : 1;
  control.most_steps = std::max(problem().options().budget.points / 20, 1L);
  control.effort_share = 0.2;
  return control.allowing_for(problem().noise().of_conditions());
}

Vector CycleBifurcationCurve::place_scale(const Vector& place) const {
  Vector scale = CycleCurve::place_scale(place);
  // One loop has the same parameters at any long period, and extrema that are nearly the same.
  if (type_ == PointType::infinite_period) {
    scale.tail(scale.size() - 2) *= 300;
    scale[2] = infinity;
  }
  return scale;
}

double CycleBifurcationCurve::condition(const std::vector<Complex>& logarithms) const {
  if (type_ == PointType::cycle_fold && logarithms.size() == 1) {
    return logarithms.front().real();
  }
  if (type_ != PointType::torus) {
    return resonance(logarithms, type_ == PointType::cycle_fold ? 1.0 : -1.0);
  }
  const auto [a, b] = reciprocal_pair(list_of(logarithms, multiplier_from));
  return (a * b).real() - 1;
}

double CycleBifurcationCurve::slope_along(const Vector& direction) {
  const double length = direction.cwiseProduct(weights()).norm();
  if (length < 1e-14) {
    return 0.0;
  }
  // The difference is central, since near a Hopf point g is far more curved than it is steep. A point without
  // a value makes the Newton step NaN, and so fails the correction.
  const double h = problem().noise().of_double_root(3e-6) / length;
  const auto at = [&](const Vector& moved) {
    if (level_) {
      return level_->value({.u = moved, .mesh = breaks_});
    }
    return probe_.condense({breaks_, moved, weights()}) ? condition(probe_.log_multipliers(moved))
                                                        : undefined;
  };
  return (at(point_ + h * direction) - at(point_ - h * direction)) / (2 * h);
}

Outcome<Linearisation*> CycleBifurcationCurve::linearise(const Sample& at, const Vector& normal,
                                                         const Vector& weights) {
  const Mesh& mesh = collocation().mesh(at.mesh);
  if (type_ == PointType::infinite_period) {
    across_.setUnit(at.u.size(), mesh.parameters());
    return linearise_with(at, weights, std::array<const Vector*, 2>{&normal, &across_});
  }
  // The second border only picks the direction c, so it may be any functional that is not zero across the
  // curve. This one mixes the size of the orbit with arbitrary shares of the parameters and the period.
  Vector border(at.u.size());
  for (Index i = 0; i < mesh.states(); ++i) {
    mesh.values(border, i).array() = mesh.values(at.u, i).array() - mesh.mean(at.u, i);
  }
  border.head(3).setZero();
  border = border.cwiseProduct(weights).normalized();
  border.head(3) << 0.37, -0.53, 0.61;
  border = border.cwiseProduct(weights);
  auto linear = linearise_with(at, weights, std::array<const Vector*, 2>{&normal, &border});
  if (!linear) {
    return linear;
  }
  point_ = at.u;
  breaks_ = at.mesh;
  value_ =
      level_ ? level_->value(at) - level_->request().value : condition(collocation().log_multipliers(at.u));
  collocation().null_vector(1, across_);
  across_ /= across_.cwiseProduct(weights).norm();
  slope_across_ = slope_along(across_);
  return std::isfinite(value_ / slope_across_) ? linear : Failure{Cause::singular};
}

void CycleBifurcationCurve::meet_condition(Vector& v, double value) {
  if (type_ == PointType::infinite_period) {
    return;
  }
  v -= (v.array() * across_.array() * weights().array().square()).sum() * across_;
  v -= (value + slope_along(v)) / slope_across_ * across_;
}

void CycleBifurcationCurve::newton_step(Vector& step) {
  collocation().newton_step(step);
  meet_condition(step, value_);
}

void CycleBifurcationCurve::tangent(Vector& tangent) {
  collocation().null_vector(0, tangent);
  meet_condition(tangent, 0.0);
}

/// A cycle of period T lies at some distance from the true homoclinic curve, which is about dp / d log T.
/// Where the saddle is slower, the same distance needs a longer period. So log T is made to rise along the
/// curve while that distance is above the aim, and to fall while it is below.
void CycleBifurcationCurve::steer(Vector& tangent, int direction) {
  if (type_ != PointType::infinite_period) {
    return;
  }
  constexpr double aim = 3e-7;  // The distance from the true curve, in scaled parameters.
  collocation().null_vector(1, across_);
  const Eigen::Vector2d scaling = weights().head(2);
  const Eigen::Vector2d along = tangent.head(2).cwiseProduct(scaling).normalized();
  const Eigen::Vector2d drift = across_.head(2).cwiseProduct(scaling);
  const double distance = std::abs(along[0] * drift[1] - along[1] * drift[0]);
  const double rise = direction * std::clamp(std::log10(distance / aim), -1.0, 4.0);
  // For each unit of length at a fixed period, log T moves by `rise`. The normal sees only the first term.
  const auto squares = weights().array().square();
  const double length = std::sqrt((tangent.array().square() * squares).sum());
  const double overlap = (tangent.array() * across_.array() * squares).sum() / length;
  tangent += rise * length / (1 - rise * overlap) * across_;
}

/// The corrector leaves a homoclinic curve's period free too.
void CycleBifurcationCurve::remove_free_part(Vector& change) const {
  if (type_ == PointType::infinite_period) {
    change.setZero();
  } else {
    CycleCurve::remove_free_part(change);
  }
}

void CycleBifurcationCurve::evaluate(Sample& sample, Detail detail) {
  CycleCurve::evaluate(sample, detail);
  const Spectrum multipliers = spectrum_of(sample);
  if (type_ != PointType::infinite_period && !level_) {
    sample.modes = count_multipliers(multipliers, tolerance::critical_multiplier / 100);
    sample.modes.neutral = std::max<Index>(sample.modes.neutral - (type_ == PointType::torus ? 2 : 1), 0);
  }
  if (type_ == PointType::torus) {
    const auto [a, b] = reciprocal_pair(multipliers);
    sample.margins[own_margin] = 2 - std::abs(a + b);
  }
}

End CycleBifurcationCurve::end_at_margin(Index k, Sample& sample) const {
  if (k != own_margin) {
    return CycleCurve::end_at_margin(k, sample);
  }
  return {EndReason::resonance, "the critical multipliers meet on the real axis, in a 1:1 or 1:2 resonance"};
}

void CycleBifurcationCurve::add_details(const Sample& sample, Branch& branch, Table& last_columns) {
  CycleCurve::add_details(sample, branch, last_columns);
  if (level_) {
    add_orbit(sample, branch);
  }
}

Findings CycleBifurcationCurve::find_special_points(Trace& trace) {
  Findings found;
  for (const Index side : {0, 1}) {
    End& end = trace.ends.at(side);
    if (end.point != PointType::hopf) {
      continue;
    }
    end.detail = "the cycle shrinks to an equilibrium";
    const Index row = side * (trace.path.size() - 1);
    const Sample last = trace.path[row];
    const auto distance = [&](const EndPoints::value_type& point) {
      return can_end_at(type_, point.first.type) ? problem().distance(centre(last), point.second.place)
                                                 : infinity;
    };
    const auto nearest = std::ranges::min_element(*end_points_, {}, distance);
    if (nearest != end_points_->end() && distance(*nearest) < 0.05) {
      const auto& [report, identity] = *nearest;
      const Sample sample = point_orbit(identity.place, report.eigenvalues,
                                        find_value(report.coefficients, "period").value_or(period(last)));
      found.points.push_back({{static_cast<double>(row + 2 * side - 1), sample}, report, identity, true});
      found.points.back().sample.modes.neutral = 0;
      end = End::at(report.type);
    }
  }
  return found;
}

}  // namespace arcfold
