#include "continuation/two_parameters/plane.hpp"

#include <fmt/format.h>

#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/problem/tasks.hpp"

namespace arcfold {
namespace {

constexpr int slices_each_way = 9;
constexpr int cycle_slices_each_way = 3;

std::deque<Slice> cut_slices(Problem& problem) {
  std::deque<Slice> slices;
  std::vector<Vector> sizes;
  const auto cut = [&](Index task, Problem& own) -> Commit {
    const Index held = task < slices_each_way ? 1 : 0;
    const auto k = static_cast<int>(task % slices_each_way);
    const Index i = own.states() + held;
    // The lines lie just inside the sides, and off round numbers, where models are often degenerate.
    const double share = 0.0037 + 0.9911 * k / (slices_each_way - 1);
    auto slice = std::make_shared<Slice>(own, held, std::lerp(own.lower()[i], own.upper()[i], share));
    slice->has_cycles = k % (slices_each_way / cycle_slices_each_way) == 1;
    trace_equilibrium_branches(slice->problem, slice->diagram);
    return [&, slice] {
      if (!slice->diagram.result.branches.empty()) {
        sizes.push_back(slice->problem.typical());
      }
      slices.push_back(std::move(*slice));
    };
  };
  run_tasks(problem, {Index{2} * slices_each_way, cut});
  add_slices_at_near_misses(problem, slices);
  problem.calibrate(sizes);
  return slices;
}

}  // namespace

void PlaneCurves::trace_through(const std::deque<Slice>& slices) {
  const std::size_t known = diagram_.entries.size();
  of_equilibria_ = trace_equilibrium_bifurcations(problem_, diagram_, slices, std::move(of_equilibria_));
  if (!with_cycles_) {
    return;
  }
  for (std::size_t point = known; point < diagram_.entries.size(); ++point) {
    if (const auto* const focus = diagram_.entries[point].get<Singularity>();
        focus != nullptr && focus->type == PointType::generalised_hopf) {
      diagram_.result.points[point].nested_cycles = nested_cycles(problem_, *focus);
    }
  }
  of_cycles_ = trace_cycle_bifurcations(problem_, diagram_, of_equilibria_, slices, std::move(of_cycles_));
}

PlaneCurves trace_bifurcation_curves(Problem& problem, DiagramBuilder& diagram, bool with_cycles) {
  const std::deque<Slice> slices = cut_slices(problem);
  diagram.note(fmt::format(
      "Curves were started from one-parameter diagrams along {} lines in each direction, and along further "
      "ones where an eigenvalue nearly crosses. A closed curve that meets none of them can be missed.",
      slices_each_way));
  if (with_cycles) {
    diagram.note(fmt::format(
        "Curves of special cycles were started at GH and BT points, and from the families along {} "
        "lines in each direction.",
        cycle_slices_each_way));
  }
  if (std::ranges::all_of(slices,
                          [](const Slice& slice) { return slice.diagram.result.status == Status::failed; })) {
    diagram.result.status = Status::failed;
  }
  PlaneCurves curves(problem, diagram, with_cycles);
  curves.trace_through(slices);
  return curves;
}

void compute_plane(Problem& problem, DiagramBuilder& diagram, bool with_cycles) {
  PlaneCurves curves = trace_bifurcation_curves(problem, diagram, with_cycles);
  add_regions(problem, diagram, curves);
  outline_slivers(problem, diagram, curves.of_equilibria());
}

}  // namespace arcfold
