#include <algorithm>
#include <optional>

#include "continuation/reach/reach.hpp"
#include "continuation/two_parameters/regions.hpp"

namespace arcfold {
namespace {

using Place = Eigen::Vector2d;

Place place_of(const Problem& problem, const Branch& curve, std::size_t row) {
  const Place parameters(curve.columns[0].values[row], curve.columns[1].values[row]);
  return (parameters - problem.lower().tail(2)).cwiseQuotient((problem.upper() - problem.lower()).tail(2));
}

/// Carries the end of a line to the nearest curve of this type, lest the regions on its two sides join
/// through the gap. A curve that ends on another often only touches it, so drawing it out would not do.
void join_to(PointType type, const Problem& problem, const std::vector<Branch>& curves, const Branch& own,
             Polyline& line) {
  constexpr double longest_gap = 0.05;
  const Place end(line.back()[0], line.back()[1]);
  std::optional<Place> nearest;
  for (const Branch& curve : curves) {
    const bool is_candidate = point_type(curve.kind) == type && &curve != &own;
    for (std::size_t row = 1; is_candidate && row < curve.columns[0].values.size(); ++row) {
      const Place from = place_of(problem, curve, row - 1);
      const Place step = place_of(problem, curve, row) - from;
      const Place foot = from + std::clamp(step.dot(end - from) / step.squaredNorm(), 0.0, 1.0) * step;
      nearest = (foot - end).norm() < (nearest ? (*nearest - end).norm() : longest_gap) ? foot : nearest;
    }
  }
  if (nearest) {
    line.push_back({nearest->x(), nearest->y()});
  }
}

}  // namespace

std::vector<Polyline> region_borders(const Problem& problem, const Result& diagram) {
  // Curves that share a special point meet exactly there, however well each of them has located it.
  std::vector<Branch> curves = list_of(diagram.branches, [](const Branch& curve) {
    return Branch{.kind = curve.kind, .ends = curve.ends, .columns = curve.columns, .marks = curve.marks};
  });
  for (Branch& curve : curves) {
    for (const Mark& mark : curve.marks) {
      for (const std::size_t k : {0, 1}) {
        curve.columns[k].values[mark.row] = diagram.points[mark.point].parameters[k].value;
      }
    }
  }
  Reachability reach(problem);
  std::vector<Polyline> lines;
  for (const Branch& curve : curves) {
    const std::vector<double> excluded = reach.excluded_rows(curve);
    for (std::size_t first = 0, row = 0; first < excluded.size(); first = ++row) {
      Polyline line;
      for (; row < excluded.size() && excluded[row] == 0; ++row) {
        const Place place = place_of(problem, curve, row);
        line.push_back({place[0], place[1]});
      }
      if (line.size() < 2) {
        continue;
      }
      for (const std::size_t side : {1, 0}) {
        // An equilibrium becomes unreachable by passing through a branch point.
        const bool is_cut = side == 1 ? row < excluded.size() : first > 0;
        if (const auto type = is_cut ? PointType::branch_point : point_type(curve.ends.at(side).reason)) {
          join_to(*type, problem, curves, curve, line);
        }
        std::ranges::reverse(line);
      }
      lines.push_back(std::move(line));
    }
  }
  return lines;
}

}  // namespace arcfold
