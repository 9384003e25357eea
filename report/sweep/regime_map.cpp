#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/sweep_report.hpp"
#include "report/svg/draw_panel.hpp"
#include "results/labels.hpp"

namespace arcfold {
namespace {

using namespace report;

/// How a regime is shown.
struct RegimeStyle {
  std::string_view colour;
  std::string_view words;
};

/// In the order of `RegimeKind`. The hues are those of Okabe and Ito, and the first five differ in lightness.
constexpr std::array<RegimeStyle, regime_names.size()> regime_styles{{
    {"#4d4d4d", "Extinction"},
    {"#56b4e9", "Coexistence"},
    {"#009e73", "One steady state"},
    {"#d55e00", "Oscillation"},
    {"#f0e442", "Bistability"},
    {"#cc79a7", "No stable equilibrium"},
    {"#0072b2", "No attractor in the box"},
    {"#d9d9d9", "Unknown"},
}};

using Corner = std::pair<long, long>;
using Cell = std::optional<RegimeKind>;

/// The sides between cells of this kind and others, each directed to have the kind on its left.
std::multimap<Corner, Corner> borders(const RegimeMap& map, Cell kind) {
  const auto has_kind = [&](long i, long j) {
    return i >= 0 && j >= 0 && i < map.x.points && j < map.y.points &&
           map.cells[i * map.y.points + j] == kind;
  };
  std::multimap<Corner, Corner> sides;
  for (long i = 0; i <= map.x.points; ++i) {
    for (long j = 0; j <= map.y.points; ++j) {
      const Corner corner{i, j};
      const Corner right{i + 1, j};
      const Corner above{i, j + 1};
      const bool is_inside = has_kind(i, j);
      if (is_inside != has_kind(i, j - 1)) {
        sides.insert(is_inside ? std::pair(corner, right) : std::pair(right, corner));
      }
      if (is_inside != has_kind(i - 1, j)) {
        sides.insert(is_inside ? std::pair(above, corner) : std::pair(corner, above));
      }
    }
  }
  return sides;
}

/// The outlines of the cells of one kind. Their size grows with the side of the grid, not with its area.
std::vector<Polyline> outlines(const RegimeMap& map, Cell kind, const Box& frame) {
  const auto place = [&](const Corner& corner) {
    const auto share = [](long part, long whole) {
      return static_cast<double>(part) / static_cast<double>(whole);
    };
    return Point{std::lerp(frame.left, frame.right, share(corner.first, map.x.points)),
                 std::lerp(frame.bottom, frame.top, share(corner.second, map.y.points))};
  };
  std::vector<Polyline> loops;
  for (auto sides = borders(map, kind); !sides.empty();) {
    Polyline& loop = loops.emplace_back();
    Corner heading{0, 0};
    for (auto side = sides.begin(); side != sides.end();) {
      const auto [from, to] = *side;
      const Corner step{to.first - from.first, to.second - from.second};
      if (step != heading) {
        loop.push_back(place(from));
        heading = step;
      }
      sides.erase(side);
      side = sides.find(to);
    }
  }
  return loops;
}

/// Each point of the grid lies in the middle of its cell.
Axis axis_around(const SweepAxis& axis) {
  const double half = 0.5 / static_cast<double>(axis.points - 1);
  if (axis.logarithmic) {
    const double ratio = std::exp(half * (std::log(axis.upper) - std::log(axis.lower)));
    return {axis.name, axis.lower / ratio, axis.upper * ratio, true};
  }
  const double margin = half * (axis.upper - axis.lower);
  return {axis.name, axis.lower - margin, axis.upper + margin};
}

/// What the colours rest on.
std::string caption(const SweepResult& result) {
  const std::string basis = from_label<AnalysisKind>(result.analysis) == AnalysisKind::cycles
                                ? "From equilibria and cycles"
                                : "From equilibria alone; cycles were not sought";
  const long unproved = result.rows - result.complete;
  return unproved == 0 ? basis : fmt::format("{}. Not proved: {} of {} sets", basis, unproved, result.rows);
}

}  // namespace

std::string to_svg(const SweepResult& result) {
  if (!result.map || result.map->x.points < 2 || result.map->y.points < 2 ||
      std::ssize(result.map->cells) != result.map->x.points * result.map->y.points) {
    throw std::invalid_argument("a map of regimes needs equilibria or cycles over a grid in two parameters");
  }
  constexpr double width = 120 * 72 / 25.4;
  constexpr double border = 3;
  constexpr double heading = 15;
  const RegimeMap& map = *result.map;
  const Panel panel{.x = axis_around(map.x), .y = axis_around(map.y)};
  const double margin = left_margin(panel);
  Box frame{border + margin, border + heading, width - border - right_margin};
  frame.bottom = frame.top + 0.78 * frame.width();

  Canvas canvas;
  Legend legend;
  const auto shade = [&](Cell kind, std::string_view name, const RegimeStyle& style) {
    if (std::ranges::find(map.cells, kind) != map.cells.end()) {
      canvas.group(name, [&] { canvas.area(outlines(map, kind, frame), style.colour); });
      legend.add_area({.colour = style.colour, .width = 8, .legend = std::string(style.words)}, "");
    }
  };
  for (std::size_t k = 0; k < regime_names.size(); ++k) {
    shade(static_cast<RegimeKind>(k), regime_names.at(k), regime_styles.at(k));
  }
  shade(std::nullopt, "pending", {"#f5f5f5", "Not yet computed"});

  canvas.text({frame.left, frame.top - heading / 2},
              fitted(verbatim(caption(result)), small_type, frame.width()), {.anchor = "start"});
  canvas.group("axes", [&] {
    draw_axes(canvas, panel, frame, margin, true);
    draw_frame(canvas, frame);
  });
  const Point corner{frame.left, frame.bottom + bottom_margin};
  const double room = width - border - corner.x;
  canvas.group("legend", [&] { legend.draw(canvas, corner, room); });
  return canvas.document(width, corner.y + legend.height(room) + border, result.model + ": regimes");
}

}  // namespace arcfold
