#include "continuation/two_parameters/cycle_bifurcation_curve.hpp"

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

}  // namespace

CycleBifurcationCurve::CycleBifurcationCurve(const Problem& problem, const LogTransform& transform,
                                             PointType type)
    : CycleCurve(problem, transform, goal_for(type)), type_(type), probe_(problem, transform) {}

StepControl CycleBifurcationCurve::control() const {
  StepControl control = CycleCurve::control();
  control.tolerance = 1e-8;
  control.min = 1e-5;
  control.match = type_ == PointType::infinite_period ? 1e-4 : 1e-5;
  return control;
}

Vector CycleBifurcationCurve::place_scale(const Vector& row) const {
  Vector scale = CycleCurve::place_scale(row);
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
  Spectrum multipliers;
  for (const Complex& logarithm : logarithms) {
    multipliers.push_back(multiplier_from(logarithm));
  }
  const auto [a, b] = reciprocal_pair(multipliers);
  return (a * b).real() - 1;
}

double CycleBifurcationCurve::slope_along(const Vector& direction) {
  const double length = direction.cwiseProduct(collocation().weights()).norm();
  if (length < 1e-14) {
    return 0.0;
  }
  // Central, since near a Hopf point g is far more curved than it is steep.
  const double h = 3e-6 / length;
  const auto at = [&](const Vector& moved) {
    return probe_.condense(moved) ? condition(probe_.log_multipliers(moved)) : undefined;
  };
  return (at(point_ + h * direction) - at(point_ - h * direction)) / (2 * h);
}

bool CycleBifurcationCurve::linearise(const Vector& u, const Vector& normal) {
  Collocation& base = collocation();
  const Mesh& mesh = base.mesh();
  if (type_ == PointType::infinite_period) {
    across_.setUnit(u.size(), mesh.parameters());
    return base.linearise(u, std::array<const Vector*, 2>{&normal, &across_});
  }
  // Any functional in general position will do as the second border. This one mixes size, period and
  // parameters.
  Vector border(u.size());
  for (Index i = 0; i < mesh.states(); ++i) {
    mesh.values(border, i).array() = mesh.values(u, i).array() - mesh.mean(u, i);
  }
  border.head(3).setZero();
  border = border.cwiseProduct(base.weights()).normalized();
  border.head(3) << 0.37, -0.53, 0.61;
  border = border.cwiseProduct(base.weights());
  if (!base.linearise(u, std::array<const Vector*, 2>{&normal, &border})) {
    return false;
  }
  point_ = u;
  value_ = condition(base.log_multipliers(u));
  probe_.set_mesh(mesh.breaks());
  probe_.rescale(u);
  base.null_vector(1, across_);
  across_ /= across_.cwiseProduct(base.weights()).norm();
  slope_across_ = slope_along(across_);
  return std::isfinite(value_ / slope_across_);
}

void CycleBifurcationCurve::meet_condition(Vector& v, double value) {
  if (type_ == PointType::infinite_period) {
    return;
  }
  v -= (v.array() * across_.array() * collocation().weights().array().square()).sum() * across_;
  v -= (value + slope_along(v)) / slope_across_ * across_;
}

void CycleBifurcationCurve::newton_step(Vector& step) {
  collocation().newton_step(step);
  meet_condition(step, value_);
}

void CycleBifurcationCurve::tangent(Vector& tangent) {
  collocation().null_vector(0, tangent);
  meet_condition(tangent, 0.0);
  if (type_ == PointType::infinite_period) {
    steer_period(tangent);
  }
}

/// A period that is long in one place is short where the saddle is slower. So it rises along the curve while
/// it still matters to the parameters, and falls where it has long ceased to.
void CycleBifurcationCurve::steer_period(Vector& tangent) {
  constexpr double aim = 3e-7;  // The distance from the true curve, in scaled parameters.
  collocation().null_vector(1, across_);
  const Eigen::Vector2d weights = collocation().weights().head(2);
  const Eigen::Vector2d along = tangent.head(2).cwiseProduct(weights).normalized();
  const Eigen::Vector2d drift = across_.head(2).cwiseProduct(weights);
  const double distance = std::abs(along[0] * drift[1] - along[1] * drift[0]);
  const double rise = direction_ * std::clamp(std::log10(distance / aim), -1.0, 4.0);
  // For each unit of length at a fixed period, log T moves by `rise`. The normal sees only the first term.
  const auto squares = collocation().weights().array().square();
  const double length = std::sqrt((tangent.array().square() * squares).sum());
  const double overlap = (tangent.array() * across_.array() * squares).sum() / length;
  tangent += rise * length / (1 - rise * overlap) * across_;
}

/// The corrector leaves a homoclinic curve's period free too.
void CycleBifurcationCurve::remove_phase(Vector& change) const {
  if (type_ == PointType::infinite_period) {
    change.setZero();
  } else {
    CycleCurve::remove_phase(change);
  }
}

double CycleBifurcationCurve::step_limit(const Sample& sample, int direction) {
  direction_ = direction;
  return CycleCurve::step_limit(sample, direction);
}

void CycleBifurcationCurve::examine(Sample& sample) {
  CycleCurve::examine(sample);
  const Index moduli = sample.tests.size() - 2;
  sample.row.tail(1)[0] = static_cast<double>((sample.tests.tail(moduli).array() > 1e-5).count());
  sample.margins.conservativeResize(sample.margins.size() + 1);
  sample.margins.tail(1)[0] = 1.0;
  if (type_ == PointType::torus) {
    const auto [a, b] = reciprocal_pair(spectrum_of(sample));
    sample.margins.tail(1)[0] = 2 - std::abs(a + b);
  }
}

BranchEnd CycleBifurcationCurve::reach_margin(Index k, Sample& sample) const {
  if (k + 1 < sample.margins.size()) {
    return CycleCurve::reach_margin(k, sample);
  }
  return {"resonance", "the critical multipliers meet on the real axis, in a 1:1 or 1:2 resonance"};
}

std::optional<BranchEnd> CycleBifurcationCurve::ends_at(const Sample& from, const Sample& to) {
  const double drift = to.tangent.head(2).cwiseProduct(collocation().weights().head(2)).norm();
  settled_steps_ = to.u[2] > from.u[2] && drift < 1e-4 * std::abs(to.tangent[2]) ? settled_steps_ + 1 : 0;
  if (settled_steps_ >= 3) {
    settled_steps_ = 0;
    return BranchEnd{"HOM", "the period grows without bound"};
  }
  return CycleCurve::ends_at(from, to);
}

}  // namespace arcfold
