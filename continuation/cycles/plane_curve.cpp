#include "continuation/cycles/plane_curve.hpp"

#include "continuation/cycles/connection_curve.hpp"
#include "continuation/cycles/cycle_bifurcation_curve.hpp"
#include "continuation/cycles/long_period.hpp"

namespace arcfold {
namespace {

/// Whether a curve of this kind can shrink into a point of this type.
bool can_end_at(PointType curve, PointType point) {
  using enum PointType;
  switch (curve) {
    case mark: return false;
    case cycle_fold: return point == generalised_hopf;
    case connection:
    case infinite_period:
      return point == bogdanov_takens || point == degenerate_bogdanov_takens || point == zero_hopf;
    default: return point == zero_hopf || point == double_hopf;
  }
}

}  // namespace

StepControl PlaneCurve::control() const {
  StepControl control = CycleCurve::control();
  control.tolerance = 1e-10;
  control.tracing_tolerance = 1e-7;
  control.min = 1e-6;
  control.most_steps = std::max(problem().options().budget.points / 20, 1L);
  control.effort_share = 0.2;
  return control.allowing_for(problem().noise().of_conditions());
}

std::unique_ptr<StepRule> PlaneCurve::new_rule(int direction, const Vector& weights) {
  return std::make_unique<PlaneRule>(*this, direction, weights);
}

std::vector<std::string> PlaneCurve::column_names() const {
  std::vector<std::string> names = CycleCurve::column_names();
  append(names, coefficient_names());
  return names;
}

void PlaneCurve::write_row(const Sample& sample, std::vector<double>& row) const {
  CycleCurve::write_row(sample, row);
  row.resize(sample.place.size() + 1 + coefficient_names().size(), undefined);
}

Findings PlaneCurve::find_special_points(Trace& trace) {
  Findings found;
  for (const Index side : {0, 1}) {
    End& end = trace.ends.at(side);
    if (end.point == PointType::period_doubling && type_ == PointType::cycle_fold) {
      end = End::at(PointType::generalised_period_doubling, "the cycle becomes one of half its period");
    }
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
    if (!end_points_ || end_points_->empty()) {
      continue;
    }
    if (const auto& nearest = *std::ranges::min_element(*end_points_, {}, distance);
        distance(nearest) < 0.05) {
      const auto& [report, identity] = nearest;
      const Sample sample = point_orbit(identity.place, report.eigenvalues,
                                        find_value(report.coefficients, "period").value_or(period(last)));
      found.points.push_back({{static_cast<double>(row + 2 * side - 1), sample}, report, identity, true});
      found.points.back().sample.modes.neutral = 0;
      end = End::at(report.type);
    }
  }
  return found;
}

std::optional<End> PlaneRule::end_after(const Sample& from, const Sample& to) {
  // The parameters also stand still in a canard, but there the period does not double.
  if (to.tangent.head(2).cwiseProduct(weights_.head(2)).norm() >
          1e-4 * to.tangent.cwiseProduct(weights_).norm() ||
      std::isinf(unsettled_period_)) {
    unsettled_period_ = curve_.period(to);
  }
  return curve_.period(to) > 2 * unsettled_period_
             ? End::at(PointType::infinite_period, "the period grows without bound")
             : CycleRule::end_after(from, to);
}

Outcome<Start> start_of_plane_curve(const Problem& problem, const TransformedOrbit& guess, PointType type,
                                    Index held, const std::shared_ptr<const EndPoints>& end_points) {
  if (is_connecting(type)) {
    // A long cycle in place of an ordinary loop would give that curve a second time, and less exactly.
    if (auto start = start_on_connection(problem, guess, type, held, end_points);
        start || type == PointType::connection || is_ordinary_loop(problem, guess)) {
      // Such a start would count as lying outside the region, and its curve would be left out in silence.
      const bool is_too_near = start && start->sample.margins[CycleCurve::own_margin] < -tolerance::on_bound;
      return is_too_near ? Failure{Cause::singular, "its saddle has all but met another equilibrium"} : start;
    }
  }
  // The side branch of a pitchfork turns there as at a fold, and a 1:1 resonance can lie on either curve.
  if (type == PointType::cycle_fold) {
    const Outcome<bool> is_fold = CycleBifurcationCurve(problem, guess.transform, type, end_points)
                                      .is_fold({.u = guess.orbit.u, .mesh = guess.orbit.mesh.breaks()});
    type = is_fold && !*is_fold ? PointType::cycle_branch_point : type;
  }
  const std::shared_ptr<PlaneCurve> curve =
      is_connecting(type)
          ? long_cycle_curve(problem, guess.transform, end_points)
          : std::make_shared<CycleBifurcationCurve>(problem, guess.transform, type, end_points);
  return start_through(curve, guess.orbit, held);
}

Outcome<Start> start_through(const std::shared_ptr<PlaneCurve>& curve, const Orbit& guess, Index held) {
  // At a cusp both parameters stand still, but the cycle grows.
  Outcome<Sample> sample = Failure{};
  for (const Vector& direction : {Vector(Vector::Unit(guess.u.size(), held)),
                                  Vector(Vector::Unit(guess.u.size(), 1 - held)), growth_of(guess)}) {
    sample = sample ? sample : curve->sample_at(guess, direction);
  }
  return sample ? Outcome(Start{curve, *sample}) : sample.failure();
}

}  // namespace arcfold
