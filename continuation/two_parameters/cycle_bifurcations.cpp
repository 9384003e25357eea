#include "continuation/two_parameters/cycle_bifurcations.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/cycles/births.hpp"

namespace arcfold {
namespace {

/// Whether a curve of this kind can shrink into a point of this type.
bool can_end_at(PointType curve, PointType point) {
  if (curve == PointType::cycle_fold) {
    return point == PointType::generalised_hopf;
  }
  if (curve == PointType::infinite_period) {
    return point == PointType::bogdanov_takens || point == PointType::zero_hopf;
  }
  return point == PointType::zero_hopf || point == PointType::double_hopf;
}

}  // namespace

void CycleLoci::trace_from_generalised_hopf(std::size_t point) {
  const auto hopf = builder_.entries[point].singularity;
  if (!hopf || hopf->type != PointType::generalised_hopf || reaches(point)) {
    return;
  }
  for (const double size : {1e-2, 3e-3, 3e-2}) {
    const Birth birth = birth_at_hopf(problem_, *hopf, size);
    if (follow(PointType::cycle_fold, birth.guess, birth.direction, BranchEnd{"H"})) {
      return;
    }
  }
  builder_.warn(fmt::format("the folds of cycles could not be started from the degenerate Hopf point at {}",
                            problem_.describe(hopf->u())));
}

void CycleLoci::trace_through(PointType type, const TransformedOrbit& cycle, Index held) {
  if (!follow(type, cycle, Vector::Unit(cycle.orbit.u.size(), held), std::nullopt)) {
    builder_.warn(fmt::format("a curve of kind {} could not be started from {} = {:.6g}, {} = {:.6g}",
                              label(type), problem_.name(problem_.states()), cycle.orbit.u[0],
                              problem_.name(problem_.states() + 1), cycle.orbit.u[1]));
  }
}

bool CycleLoci::follow(PointType type, const TransformedOrbit& cycle, const Vector& direction,
                       const std::optional<BranchEnd>& origin) {
  if (problem_.monitor().stopped()) {
    return true;
  }
  Traced& added = curves_.emplace_back(problem_, cycle.transform, type);
  const auto start = added.curve.start(cycle.orbit, direction, 0.05);
  const auto has_it = [&](Traced& known) {
    return known.path.size() > 0 && known.curve.type() == type &&
           passes_through(known.curve, known.path, start->row);
  };
  if (!start || start->margins.minCoeff() < -margin_tolerance || std::ranges::any_of(curves_, has_it)) {
    curves_.pop_back();
    return start.has_value();
  }
  problem_.monitor().begin_budget(0.2);
  Trace traced = trace(added.curve, *start, problem_.monitor(),
                       std::max(problem_.options().budget.points / 20, 1L), origin);
  // A start beside the end of a known curve is not seen to lie on it.
  const auto repeats = [&](Traced& known) {
    return known.path.size() > 0 && known.curve.type() == type &&
           covers(known.curve, known.path, traced.path) && covers(added.curve, traced.path, known.path);
  };
  if (std::ranges::any_of(curves_, repeats)) {
    added.path = std::move(traced.path);
    return true;
  }
  std::vector<SpecialPointOnPath> landmarks;
  for (const Index side : {0, 1}) {
    if (traced.ends.at(side).reason == "H") {
      join_end(added.curve, traced, side, landmarks);
    }
  }
  builder_.add(tabulate(added.curve, traced, landmarks));
  added.path = std::move(traced.path);
  return true;
}

/// Joins an end at which the cycle has shrunk to the codimension-two point beside it.
void CycleLoci::join_end(CycleBifurcationCurve& curve, Trace& traced, Index side,
                         std::vector<SpecialPointOnPath>& landmarks) {
  const Index n = problem_.states();
  const Index end = side * (traced.path.size() - 1);
  const Vector row = traced.path.view(end, &Sample::row);
  Vector centre(n + 2);
  centre << row.segment(3, 2 * n).reshaped(2, n).colwise().mean().transpose(), row.head(2);
  std::optional<std::size_t> nearest;
  double least = 0.05;
  for (std::size_t point = 0; point < builder_.entries.size(); ++point) {
    if (!can_end_at(curve.type(), builder_.result.points[point].type)) {
      continue;
    }
    if (const double distance = problem_.distance(centre, builder_.entries[point].place); distance < least) {
      least = distance;
      nearest = point;
    }
  }
  traced.ends.at(side).detail = "the cycle shrinks to an equilibrium";
  if (!nearest) {
    return;
  }
  const SpecialPoint& point = builder_.result.points[*nearest];
  const double period = find_value(point.coefficients, "period").value_or(row[2]);
  landmarks.push_back({{static_cast<double>(end + 2 * side - 1),
                        curve.point_orbit(builder_.entries[*nearest].place, point.eigenvalues, period)},
                       *nearest});
  traced.ends.at(side) = {std::string(label(point.type))};
  reached_.insert(*nearest);
}

}  // namespace arcfold
