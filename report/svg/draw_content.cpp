#include <algorithm>
#include <cmath>
#include <utility>

#include "report/svg/draw_markers.hpp"
#include "report/svg/draw_panel.hpp"

namespace arcfold::report {
namespace {

void draw_shade(Canvas& canvas, const Projection& project, const Shade& shade) {
  std::vector<Polyline> loops(1);
  for (std::size_t row = 0; row < shade.x.size(); ++row) {
    if (std::isnan(shade.x[row])) {
      loops.emplace_back();
    } else {
      loops.back().push_back(project(shade.x[row], shade.y[row]));
    }
  }
  for (Polyline& loop : loops) {
    loop = simplified(clip_polygon(std::move(loop), project.frame));
  }
  canvas.area(loops, shade.pen->colour);
}

/// Arrows of one length, which point the way that the flow runs on these axes.
void draw_flow(Canvas& canvas, const Projection& project) {
  const Panel& panel = project.panel;
  constexpr double least_spacing = 9;
  const double half = std::clamp(project.frame.width() / 70, 3.0, 4.5);
  const auto pace = [](const Axis& axis, double value, double rate) {
    return axis.log ? rate / value / std::log(axis.upper / axis.lower) : rate / (axis.upper - axis.lower);
  };
  std::vector<Polyline> strokes;
  std::vector<Box> taken;
  for (const Arrow& arrow : panel.arrows) {
    const Point centre = project(arrow.x, arrow.y);
    const double across = project.frame.width() * pace(panel.x, arrow.x, arrow.x_rate);
    const double down = -project.frame.height() * pace(panel.y, arrow.y, arrow.y_rate);
    const double scale = half / std::hypot(across, down);
    const auto at = [&](double ahead, double aside) {
      return Point{centre.x + scale * (ahead * across - aside * down),
                   centre.y + scale * (ahead * down + aside * across)};
    };
    const auto crowds = [&](const Box& box) { return box.holds(centre); };
    if (std::isnormal(scale) && project.frame.grown(-half).holds(centre) &&
        std::ranges::none_of(taken, crowds)) {
      taken.push_back(Box::around(centre, 2 * least_spacing, 2 * least_spacing));
      strokes.push_back({at(-1, 0), at(1, 0)});
      strokes.push_back({at(0.35, 0.35), at(1, 0), at(0.35, -0.35)});
    }
  }
  canvas.lines(strokes, flow_pen());
}

/// An arrowhead a third of the way along the line.
void draw_arrow(Canvas& canvas, const Polyline& line, const Pen& pen) {
  const double size = std::clamp(0.45 + 0.35 * pen.width, 0.6, 1.0);
  double length = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    length += distance(line[i - 1], line[i]);
  }
  double remaining = std::min(length / 3, 150.0);
  for (std::size_t i = 1; i < line.size() && length > 30; ++i) {
    const double step = distance(line[i - 1], line[i]);
    if (step > remaining) {
      const auto [x, y] = between(line[i - 1], line[i], remaining / step);
      const double dx = size * (line[i].x - line[i - 1].x) / step;
      const double dy = size * (line[i].y - line[i - 1].y) / step;
      canvas.polygon({{x + 4 * dx, y + 4 * dy},
                      {x - 3 * dx + 2.6 * dy, y - 3 * dy - 2.6 * dx},
                      {x - 3 * dx - 2.6 * dy, y - 3 * dy + 2.6 * dx}},
                     pen.colour);
      return;
    }
    remaining -= step;
  }
}

/// Unstable branches often coincide in projection, as on an axis, and their dashes would fill each other's
/// gaps and pass for a stable branch. So each dashed stretch first blanks what is under it.
void draw_line(Canvas& canvas, const Polyline& line, const Pen& pen, bool layered) {
  if (pen.dash.empty() || layered) {
    canvas.line(line, pen);
    return;
  }
  for (const Polyline& piece : split_at_hairpins(line)) {
    canvas.line(piece, {.colour = "#fff", .width = pen.width});
    canvas.line(piece, pen);
  }
}

void draw_curves(Canvas& canvas, const Projection& project, LabelPlacer& placer) {
  for (const Shade& shade : project.panel.shades) {
    draw_shade(canvas, project, shade);
  }
  draw_flow(canvas, project);
  for (const Band& band : project.panel.bands) {
    Polyline outline = project(band.upper);
    const Polyline lower = project(band.lower);
    outline.insert(outline.end(), lower.rbegin(), lower.rend());
    canvas.polygon(simplified(clip_polygon(outline, project.frame.grown(-0.3))), band.upper.part->pen.tint);
  }
  std::vector<Curve> curves = project.panel.curves;
  if (!project.panel.layered) {
    std::ranges::stable_partition(curves, [](const Curve& curve) { return !curve.part->pen.dash.empty(); });
  }
  for (const Curve& curve : curves) {
    const bool against_time = curve.x.data() == curve.trace->columns.front().values.data();
    bool wants_arrow = curve.trace->directed && !against_time;
    for (const Polyline& piece : clip_line(project(curve), project.view())) {
      const Polyline line = simplified(piece);
      draw_line(canvas, line, curve.part->pen, project.panel.layered);
      if (std::exchange(wants_arrow, false)) {
        draw_arrow(canvas, line, curve.part->pen);
      }
      if (!project.panel.markers.empty()) {
        placer.avoid(line);
      }
    }
  }
}

}  // namespace

void list_in(Legend& legend, const Panel& panel, const std::string& mark) {
  const Projection project{panel, {0, 0, 1, 1}};
  for (const Shade& shade : panel.shades) {
    legend.add_area(*shade.pen, mark);
  }
  for (const Curve& curve : panel.curves) {
    if (!clip_line(project(curve), project.view()).empty()) {
      legend.add(curve.part->pen);
    }
  }
  for (const Marker& marker : panel.markers) {
    if (project.view().holds(project(marker.x, marker.y))) {
      legend.add(*marker.spot);
    }
  }
}

void draw_content(Canvas& canvas, const Panel& panel, const Box& frame) {
  const Projection project{panel, frame};
  LabelPlacer placer(frame);
  canvas.group("curves", [&] { draw_curves(canvas, project, placer); });
  const auto& [left, top, right, bottom] = frame;
  const Point start{frame.centre().x, top};
  canvas.line({start, {right, top}, {right, bottom}, {left, bottom}, {left, top}, start},
              {.width = rule_width});
  draw_markers(canvas, project, placer);
  if (panel.curves.empty() && panel.markers.empty()) {
    canvas.text(frame.centre(), verbatim("Nothing was found to draw here"));
  }
}

}  // namespace arcfold::report
