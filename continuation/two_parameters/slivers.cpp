// The thin regions with two cycles, beside generalised Hopf points.

#include "continuation/engine/events.hpp"
#include "continuation/problem/tasks.hpp"
#include "continuation/two_parameters/plane.hpp"
#include "continuation/two_parameters/region_contents.hpp"

namespace arcfold {
namespace {

/// A fold of cycles and the Hopf point that has one parameter in common with it. Each is its two parameters.
struct CrossSection {
  Vector fold;
  Vector hopf;
};

/// The parameters along the fold of cycles that ends at a point, from there outward.
std::vector<Vector> folds_from(const DiagramBuilder& diagram, std::size_t point) {
  for (std::size_t k = 0; k < diagram.result.branches.size(); ++k) {
    const Branch& branch = diagram.result.branches[k];
    const auto mark = std::ranges::find(branch.marks, point, &Mark::point);
    if (point_type(branch.kind) == PointType::cycle_fold && mark != branch.marks.end() &&
        !diagram.is_withdrawn(k)) {
      auto folds = list_of(positions_below(std::ssize(branch.columns[0].values)), [&](Index row) {
        return Vector(Eigen::Vector2d(branch.columns[0].values[row], branch.columns[1].values[row]));
      });
      if (mark->row > 0) {
        std::ranges::reverse(folds);
      }
      return folds;
    }
  }
  return {};
}

/// The Hopf point nearest to u at which the entry i of u has this value.
std::optional<Vector> hopf_point_at(const Problem& problem, const Exploration& curves, const Vector& u,
                                    Index i, double value) {
  std::optional<Vector> nearest;
  for (const TracedBranch& branch : curves.branches) {
    if (!branch.listed || point_type(branch.curve->kind()) != PointType::hopf) {
      continue;
    }
    for (const PathPoint& crossing : find_crossings(*branch.curve, branch.trace.path, i, value)) {
      const Vector found = crossing.sample.u.head(u.size());
      nearest =
          problem.distance(u, found) < (nearest ? problem.distance(u, *nearest) : 0.3) ? found : nearest;
    }
  }
  return nearest;
}

/// They go on for as long as the sliver is thin, and the fold neither turns back nor crosses the Hopf curve.
std::vector<CrossSection> cross_sections(const Problem& problem, const Exploration& curves, Vector hopf,
                                         const std::vector<Vector>& folds) {
  constexpr double widest = 0.05;
  const Vector widths = (problem.upper() - problem.lower()).tail(2);
  const Vector direction =
      (folds[std::min<std::size_t>(5, folds.size() - 1)] - folds.front()).cwiseQuotient(widths);
  const Index along = std::abs(direction[0]) > std::abs(direction[1]) ? 0 : 1;
  std::vector<CrossSection> sections{{hopf.tail(2), hopf.tail(2)}};
  double last_width = 0.0;
  for (const Vector& fold : std::span(folds).subspan(1)) {
    const auto next = hopf_point_at(problem, curves, hopf, problem.states() + along, fold[along]);
    const double width = next ? (fold - next->tail(2)).cwiseQuotient(widths)[1 - along] : infinity;
    if (!(std::abs(width) < widest) || (width * last_width < 0 && std::abs(last_width) > 1e-9) ||
        (fold - sections.back().fold)[along] * direction[along] < 0) {
      break;
    }
    hopf = *next;
    last_width = width;
    sections.push_back({fold, hopf.tail(2)});
  }
  return sections;
}

/// The outer cycle is largest beside the Hopf curve, so that is where it can be lost, to a loop or to the
/// box.
bool has_two_more_cycles(const Problem& own, const CrossSection& section) {
  const auto cycles_at = [&](double share) {
    const Contents found =
        contents_at(own, section.hopf + share * (section.fold - section.hopf), CycleEffort::light);
    static_cast<void>(
        own.monitor().take_doubts());  // A search in doubt confirms nothing, and no more is claimed.
    return std::ssize(found.regime.cycles);
  };
  const Index inside = cycles_at(0.05);
  return inside >= 2 && inside == cycles_at(1.3) + 2;
}

/// How many of the sections lie within the sliver, by bisection.
std::size_t confirmed_sections(const Problem& own, const std::vector<CrossSection>& sections) {
  std::size_t inside = 0;
  std::size_t outside = sections.size();
  for (std::size_t trial = outside - 1; trial > inside && !own.monitor().stopped();
       trial = (inside + outside) / 2) {
    (has_two_more_cycles(own, sections[trial]) ? inside : outside) = trial;
  }
  return inside + 1;
}

}  // namespace

void outline_slivers(const Problem& problem, DiagramBuilder& diagram, const Exploration& hopf_curves) {
  for (std::size_t point = 0; point < diagram.entries.size(); ++point) {
    std::optional<Regime>& nested = diagram.result.points[point].nested_cycles;
    const std::vector<Vector> folds = nested ? folds_from(diagram, point) : std::vector<Vector>{};
    if (folds.empty()) {
      continue;
    }
    const auto sections = cross_sections(problem, hopf_curves, diagram.entries[point].place, folds);
    std::size_t count = 0;
    run_tasks(problem, {1, [&](Index /*task*/, Problem& own) -> Commit {
                          return
                              [&count, confirmed = confirmed_sections(own, sections)] { count = confirmed; };
                        }});
    if (count < 2) {
      continue;
    }
    // Out along the fold and back along the Hopf curve.
    std::vector<Vector> ring = list_of(std::span(sections).first(count), &CrossSection::fold);
    for (std::size_t k = count; k > 0; --k) {
      ring.push_back(sections[k - 1].hopf);
    }
    const Vector out = ring[count - 1] - ring.front();
    if (const Vector back = ring[count] - ring.front(); out[0] * back[1] < out[1] * back[0]) {
      std::ranges::reverse(ring);  // An outer border runs anticlockwise.
    }
    nested->outline = {list_of(positions_below(2), [&](Index k) {
      return Column{problem.name(problem.states() + k),
                    list_of(ring, [k](const Vector& corner) { return corner[k]; })};
    })};
  }
}

}  // namespace arcfold
