// The special points at which families of cycles end.

#include <numbers>

#include "continuation/cycles/families.hpp"
#include "continuation/points/refine.hpp"

namespace arcfold {

void CycleFamilies::close_end(CycleFamily& curve, Trace& traced, Index side,
                              std::vector<SpecialPointOnPath>& landmarks) {
  const Index end = side * (traced.path.size() - 1);
  const Index outward = 2 * side - 1;
  const Sample last = traced.path[end];
  BranchEnd& why = traced.ends.at(side);
  curve.enter(last, false);
  curve.collocation().rescale(last.u);
  std::optional<SpecialPointOnPath> landmark;
  if (why.reason == "H") {
    landmark = close_at_hopf(curve, last);
  } else if (why.reason == "HOM" || why.reason == "stalled" || why.reason == "limit" ||
             why.reason == "undefined") {
    landmark = close_at_long_period(curve, traced.path[end - outward], last, why.reason == "HOM");
    if (landmark) {
      why = {"HOM", builder_.result.points[landmark->point].kind};
    }
  } else if (why.reason == "BPC") {
    landmark = SpecialPointOnPath{{0.0, last},
                                  add_cycle_point(curve, PointType::cycle_branch_point, last, 1e-4, -1)};
  } else if (why.reason == "PD") {
    // The cycle has become one of half its period, whose family has the period doubling.
    const Mesh& mesh = curve.collocation().mesh();
    Orbit half{mesh,
               mesh.sample(last.u.head(2), [&](double phase, Vector& x) { mesh.at(last.u, phase / 2, x); })};
    half.u[1] -= std::numbers::ln2;
    trace_through({curve.collocation().transform(), std::move(half)});
    for (const SpecialCycle& special : special_) {
      const double period = special.cycle.orbit.mesh.period(special.cycle.orbit.u);
      if (special.type != PointType::period_doubling || std::abs(2 * period / last.row[1] - 1) > 1e-2 ||
          std::abs(special.cycle.orbit.u[0] - last.u[0]) >
              1e-3 * problem_.scale(problem_.states(), last.u[0])) {
        continue;
      }
      landmark = SpecialPointOnPath{{0.0, last}, special.point};
      landmark->sample.row.head(2) << special.cycle.orbit.u[0], 2 * period;
      spent_.insert(special.point);
    }
    why.detail = landmark ? ""
                          : "the cycle becomes one of half its period, too near the end for that period "
                            "doubling to be located";
  }
  if (landmark) {
    landmark->position = static_cast<double>(why.reason == "H" || why.reason == "PD" ? end + outward : end);
    landmarks.push_back(std::move(*landmark));
  }
}

std::optional<SpecialPointOnPath> CycleFamilies::close_at_hopf(CycleFamily& curve, const Sample& last) {
  const Index n = problem_.states();
  Vector centre(n + 1);
  for (Index i = 0; i < n; ++i) {
    centre[i] = (last.row[2 + 2 * i] + last.row[3 + 2 * i]) / 2;
  }
  centre[n] = last.row[0];
  const Face face = problem_.snap_to_invariant_planes(centre, 0.0);
  const auto hopf = refine(
      problem_,
      estimate_singularity(problem_, PointType::hopf, centre, face, 2 * std::numbers::pi / last.row[1]), 0.1);
  if (!hopf || !problem_.contains(hopf->u())) {
    return std::nullopt;
  }
  const std::size_t point = builder_.add(problem_, *hopf);
  spent_.insert(point);
  const SpecialPoint& described = builder_.result.points[point];
  return SpecialPointOnPath{
      {0.0, curve.point_orbit(hopf->u(), described.eigenvalues, described.coefficient("period"))}, point};
}

std::optional<SpecialPointOnPath> CycleFamilies::close_at_long_period(CycleFamily& curve,
                                                                      const Sample& before,
                                                                      const Sample& last, bool is_sure) {
  const Index p = problem_.states();
  const LongPeriodLimit limit = long_period_limit(curve.collocation(), last.u, curve.trend(before, last));
  const bool is_evident =
      limit.distance < 1e-4 && limit.parameter_error < 1e-4 * problem_.scale(p, last.u[0]);
  if (!is_sure && !is_evident) {
    return std::nullopt;
  }
  // Symmetric loops share their saddle and their parameter value, but not their extrema.
  Vector place = last.row.head(2 + 2 * p);
  const Vector scale = curve.place_scale(place);
  place[1] = 0.0;
  const std::size_t known = builder_.entries.size();
  const std::size_t point = builder_.add(PointType::infinite_period, {place, scale, 1e-3}, [&] {
    return SpecialPoint{
        .type = PointType::infinite_period,
        .parameters = problem_.parameter_values(limit.u),
        .state = problem_.state_values(limit.u),
        .kind = limit.kind,
        .coefficients = {{"period", last.row[1]}, {"parameter_error", limit.parameter_error}},
        .cycle = curve.report(last),
        .note = limit.kind == "undetermined"
                    ? "the period grows without bound, but no saddle or fold was found on the orbit"
                    : ""};
  });
  if (point == known && limit.kind != "snic" && limit.kind != "undetermined") {
    special_.push_back({PointType::infinite_period,
                        point,
                        {curve.collocation().transform(), curve.orbit(last)},
                        last.tangent,
                        0});
  }
  return SpecialPointOnPath{{0.0, last}, point};
}

}  // namespace arcfold
