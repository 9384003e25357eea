#include <algorithm>

#include <fmt/core.h>

#include "continuation/cycles/families.hpp"
#include "continuation/cycles/search.hpp"
#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/equilibria/listing.hpp"
#include "continuation/problem/tasks.hpp"
#include "continuation/two_parameters/plane.hpp"
#include "continuation/two_parameters/regions.hpp"
#include "continuation/two_parameters/slice.hpp"

namespace arcfold {
namespace {

/// What was found at the sample point of one region.
struct Contents {
  Vector parameters;
  Regime regime{};
  std::vector<Vector> equilibria{};
  CycleSearch search{};  ///< From which the regime's cycles were computed.
};

/// A polygon of the unit square, in the two parameters.
Table in_parameters(const Problem& plane, const Polyline& polygon) {
  return list_of(positions_below(2), [&](Index k) {
    const Index i = plane.states() + k;
    return Column{plane.name(i), list_of(polygon, [&](const PlanePoint& corner) {
                    return std::lerp(plane.lower()[i], plane.upper()[i], corner.at(k));
                  })};
  });
}

Contents contents_at(const Problem& plane, const PlaneRegion& region, bool with_cycles) {
  const PlanePoint& sample = region.sample;
  Vector u = plane.starts().front();
  u.tail(2) = plane.lower().tail(2) +
              Eigen::Vector2d(sample[0], sample[1]).cwiseProduct((plane.upper() - plane.lower()).tail(2));
  Problem fixed = plane.slice(u.tail(2));
  Result listed;
  const std::vector<Vector> equilibria = count_equilibria(fixed, listed);
  Contents contents{.parameters = u.tail(2),
                    .regime = {.parameters = plane.parameter_values(u),
                               .equilibria = std::move(listed.equilibria),
                               .complete = listed.complete}};
  contents.regime.outline =
      list_of(region.outline, [&](const Polyline& polygon) { return in_parameters(plane, polygon); });
  if (with_cycles) {
    contents.equilibria = equilibria;
    contents.search = search_for_cycles(fixed, {}, equilibria);
    contents.regime.cycles = list_cycles_of(fixed, equilibria, contents.search);
    contents.regime.cycles_sought = contents.search.sought;
  }
  return contents;
}

/// Simulation finds only attractors. This adds the cycles of the families from the Hopf points on a line
/// through the sample, along the first parameter or, if that line has none, along the second.
Contents with_cycles_of_families(const Problem& plane, Contents contents) {
  for (Index free = 0; free < 2; ++free) {
    Slice line(plane, 1 - free, contents.parameters[1 - free]);
    trace_equilibrium_branches(line.problem, line.diagram);
    const Exploration families = trace_cycle_families(line.problem, line.diagram, 0);
    if (families.branches.empty()) {
      continue;
    }
    const Problem fixed = plane.slice(contents.parameters);
    for (const TransformedOrbit& cycle : cycles_at(families, contents.parameters[free])) {
      contents.search.guesses.push_back(with_free_parameters(cycle, fixed, {}));
    }
    contents.regime.cycles = list_cycles_of(fixed, contents.equilibria, contents.search);
    if (has_whole_families(families)) {
      contents.regime.cycles_sought = CyclesSought::all;
    }
    break;
  }
  return contents;
}

}  // namespace

void add_regions(const Problem& problem, DiagramBuilder& diagram, bool with_cycles) {
  // Chords stray from their curves by about this much.
  constexpr double clearance = 1.5e-4;
  const auto parts = cut_regions(region_borders(problem, diagram.result), clearance);
  std::vector<std::optional<Contents>> regions(parts.size());
  // What an interruption has cut short is dropped, since its lists would pass for counts.
  const auto visit_all = [&](const std::function<Contents(Index, const Problem&)>& visit) {
    run_tasks(problem, {std::ssize(parts), [&](Index i, Problem& own) -> Commit {
                          const Contents contents = visit(i, own);
                          return [&regions, i, contents, is_whole = !own.monitor().stopped()] {
                            regions[i] = is_whole ? contents : regions[i];
                          };
                        }});
  };
  visit_all([&](Index i, const Problem& own) { return contents_at(own, parts[i], with_cycles); });

  // Families come second, so that they cannot use up the effort that the attractors need.
  const bool were_simulated =
      !regions.empty() && regions.front() && regions.front()->regime.cycles_sought == CyclesSought::stable;
  const bool has_hopf_curve =
      std::ranges::count(diagram.result.branches, label(PointType::hopf), &Branch::kind) > 0;
  if (were_simulated && has_hopf_curve) {
    visit_all([simulated = regions](Index i, const Problem& own) {
      return with_cycles_of_families(own, *simulated[i]);
    });
    diagram.note(
        "In the regions, cycles were sought by simulation, which finds stable ones, and along the families "
        "from the Hopf points on a line through each sample. Others may exist.");
  }
  std::erase(regions, std::nullopt);
  diagram.result.regions = list_of(regions, [](const auto& contents) { return contents->regime; });
}

}  // namespace arcfold
