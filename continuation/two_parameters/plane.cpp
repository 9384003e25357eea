#include "continuation/two_parameters/plane.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/cycles/search.hpp"
#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/points/refine.hpp"
#include "continuation/problem/tasks.hpp"
#include "continuation/two_parameters/cycle_bifurcations.hpp"
#include "continuation/two_parameters/equilibrium_bifurcations.hpp"
#include "continuation/two_parameters/nested_cycles.hpp"

namespace arcfold {
namespace {

constexpr int slices_each_way = 9;
constexpr int cycle_slices_each_way = 3;

using SpecialCycles = std::vector<CycleFamilies::SpecialCycle>;

/// A one-parameter diagram along a line on which the other parameter is held.
struct Slice {
  Slice(const Problem& plane, Index given_held, double given_value)
      : held(given_held),
        value(given_value),
        problem(
            plane.slice(held == 0 ? Eigen::Vector2d(value, undefined) : Eigen::Vector2d(undefined, value))),
        builder({}) {}

  /// Both parameters, where the free one has this value.
  [[nodiscard]] Vector parameters(double free) const {
    return held == 0 ? Eigen::Vector2d(value, free) : Eigen::Vector2d(free, value);
  }

  /// A special point of the line as one of the plane.
  [[nodiscard]] std::optional<Singularity> lift(const Problem& plane, const Singularity& point) const {
    Vector u(plane.inputs());
    u << point.z.head(plane.states()), parameters(point.z[plane.states()]);
    if (point.invader >= 0) {
      return invasion_point(plane, u, point.face, point.invader);
    }
    return estimate_singularity(
        plane, point.type, u, point.face,
        point.type == PointType::hopf ? std::sqrt(point.determinant(point.z, 0)) : 0.0);
  }

  void trace_special_cycles(const Problem& plane, const SpecialCycles& specials, CycleLoci& loci) const {
    for (const auto& special : specials) {
      if (special.type != PointType::cycle_branch_point) {
        loci.trace_through(special.type,
                           with_free_parameters(special.cycle, plane, parameters(special.cycle.orbit.u[0])),
                           held);
      }
    }
  }

  Index held;
  double value;
  Problem problem;
  DiagramBuilder builder;
  bool has_cycles = false;
};

std::deque<Slice> cut_slices(Problem& problem) {
  std::deque<Slice> slices;
  std::vector<Vector> sizes;
  const auto cut = [&](Index task, Problem& own) -> Commit {
    const Index held = task < slices_each_way ? 1 : 0;
    const auto k = static_cast<int>(task % slices_each_way);
    const Index i = own.states() + held;
    // Just inside the sides, and off round numbers, where models like to be degenerate.
    const double share = 0.0037 + 0.9911 * k / (slices_each_way - 1);
    auto slice = std::make_shared<Slice>(own, held, std::lerp(own.lower()[i], own.upper()[i], share));
    slice->has_cycles = k % (slices_each_way / cycle_slices_each_way) == 1;
    slice->builder = trace_equilibrium_branches(slice->problem);
    return [&, slice] {
      if (!slice->builder.result.branches.empty()) {
        sizes.push_back(slice->problem.typical());
      }
      slices.push_back(std::move(*slice));
    };
  };
  run_tasks(problem, {Index{2} * slices_each_way, cut});
  problem.calibrate(sizes);
  return slices;
}

/// The cycles of the Hopf curve near a Bogdanov-Takens point grow into its homoclinic loop.
void trace_loop_from(const Problem& problem, const Singularity& double_zero, SingularCurves& curves,
                     CycleLoci& loci) {
  const Index n = problem.states();
  const auto hopf = curves.hopf_point_near(double_zero, 0.05);
  if (!hopf) {
    return;
  }
  Index held = 0;
  hopf->tangent.segment(n, 2).cwiseQuotient(problem.scale(hopf->u).tail(2)).cwiseAbs().maxCoeff(&held);
  Slice slice(problem, held, hopf->u[n + held]);
  Vector u(n + 1);
  u << hopf->u.head(n), hopf->u[n + 1 - held];
  if (const auto point = refine(
          slice.problem, estimate_singularity(slice.problem, PointType::hopf, u, double_zero.face), 1e-3)) {
    CycleFamilies families(slice.problem, slice.builder);
    families.trace_from_hopf(slice.builder.add(slice.problem, *point));
    slice.trace_special_cycles(problem, families.special_cycles(), loci);
  }
}

void trace_cycle_bifurcations(const Problem& problem, DiagramBuilder& builder, SingularCurves& curves,
                              const std::deque<Slice>& slices) {
  CycleLoci loci(problem, builder);
  for (std::size_t point = 0; point < builder.entries.size(); ++point) {
    // A copy, since tracing adds entries and may refine this one.
    const std::optional<Singularity> singularity = builder.entries[point].singularity;
    if (singularity && singularity->type == PointType::generalised_hopf) {
      loci.trace_from_generalised_hopf(point);
      builder.result.points[point].nested_cycles = nested_cycles(problem, *singularity);
    } else if (singularity && singularity->type == PointType::bogdanov_takens && !loci.reaches(point)) {
      trace_loop_from(problem, *singularity, curves, loci);
    }
  }
  std::vector<SpecialCycles> specials(slices.size());
  const auto trace_families = [&](Index i, Problem& own) -> Commit {
    Slice slice = slices[i];
    slice.problem.share_monitor(own);
    CycleFamilies families(slice.problem, slice.builder);
    trace_cycle_families(slice.problem, slice.builder, families, 3);
    return [&specials, i, found = families.special_cycles()] { specials[i] = found; };
  };
  run_tasks(problem, {std::ssize(slices), trace_families, [&](Index i) { return slices[i].has_cycles; }});
  for (std::size_t i = 0; i < slices.size(); ++i) {
    slices[i].trace_special_cycles(problem, specials[i], loci);
  }
  builder.note(
      fmt::format("Curves of special cycles were started at GH and BT points, and from the families along {} "
                  "lines in each direction.",
                  cycle_slices_each_way));
}

}  // namespace

DiagramBuilder trace_bifurcation_curves(Problem& problem, bool with_cycles) {
  DiagramBuilder builder(problem.new_result("diagram"));
  std::deque<Slice> slices = cut_slices(problem);
  SingularCurves curves(problem, builder);
  for (const Slice& slice : slices) {
    for (std::size_t point = 0; point < slice.builder.entries.size(); ++point) {
      if (const auto& singularity = slice.builder.entries[point].singularity) {
        curves.trace_from(slice.lift(problem, *singularity));
      } else {
        builder.warn(
            fmt::format("points of type {} without a regular defining system were met, and have no curve",
                        label(slice.builder.result.points[point].type)));
      }
    }
  }
  curves.switch_curves();
  builder.note(
      fmt::format("Curves were started from one-parameter diagrams along {} lines in each direction. A "
                  "closed curve that meets none of them can be missed.",
                  slices_each_way));
  if (std::ranges::all_of(slices,
                          [](const Slice& slice) { return slice.builder.result.status == Status::failed; })) {
    note_failure(problem, builder.result, DoubtCode::no_equilibrium,
                 "no equilibrium was found; a start state (--from) or a box (--box) may help");
  }
  if (with_cycles) {
    trace_cycle_bifurcations(problem, builder, curves, slices);
  }
  return builder;
}

}  // namespace arcfold
