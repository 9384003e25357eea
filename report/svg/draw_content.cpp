#include <algorithm>
#include <cmath>
#include <utility>

#include "report/svg/draw_panel.hpp"
#include "report/svg/labels.hpp"

namespace arcfold::report {
namespace {

constexpr double symbol_size = 6;

/// Maps a panel's coordinates into a frame.
struct Projection {
  const Panel& panel;
  Box frame;

  [[nodiscard]] Point operator()(double x, double y) const {
    return {frame.left + frame.width() * panel.x.fraction(x),
            frame.bottom - frame.height() * panel.y.fraction(y)};
  }

  [[nodiscard]] Polyline operator()(const Curve& curve) const {
    Polyline line;
    line.reserve(curve.part->last - curve.part->first + 1);
    for (std::size_t row = curve.part->first; row <= curve.part->last; ++row) {
      line.push_back((*this)(curve.x[row], curve.y[row]));
    }
    return line;
  }

  /// What lies on a limit, but for rounding, is in view.
  [[nodiscard]] Box view() const { return frame.grown(1e-6 * frame.width()); }
};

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
    std::ranges::stable_partition(curves,
                                  [](const Curve& curve) { return curve.part->pen.width >= broad_width; });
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

/// A marker that is in view.
struct Shown {
  Point place;
  const Spot* spot;
  bool labelled;
};

std::vector<Shown> shown_markers(const Projection& project) {
  std::vector<Shown> shown;
  for (const Marker& marker : project.panel.markers) {
    const Point place = project(marker.x, marker.y);
    // Points of one type that overlap, as in a cascade or a symmetric pair, share a label.
    const auto speaks_for_it = [&](const Shown& other) {
      return other.labelled && other.spot->label == marker.spot->label &&
             distance(other.place, place) < symbol_size / 2;
    };
    if (project.view().holds(place)) {
      const bool labelled =
          marker.labelled && !marker.spot->label.empty() && std::ranges::none_of(shown, speaks_for_it);
      shown.push_back({place, marker.spot, labelled});
    }
  }
  return shown;
}

void draw_label(Canvas& canvas, const Shown& marker, LabelPlacer& placer) {
  const Text text = verbatim(marker.spot->label);
  const bool with_leader = marker.spot->only_in_close_up;
  if (const auto found =
          placer.place(marker.place, width_of(text, small_type) + 1, small_type + 1, with_leader)) {
    canvas.line(found->leader, {.width = 0.4});
    canvas.text(found->box.centre(), text);
  }
}

/// A region too small for its number gets a dot, and the number beside it.
void draw_region(Canvas& canvas, const Shown& marker, LabelPlacer& placer) {
  constexpr double size = Canvas::ring_size;
  if (const auto found = placer.place(marker.place, size, size, true)) {
    canvas.symbol(marker.place, marker.spot->symbol);
    canvas.line({marker.place, found->box.centre()}, {.width = 0.4});
    canvas.ring(found->box.centre(), marker.spot->label);
  }
}

/// The special points and regions of a panel, with labels that keep clear of what `placer` has seen.
void draw_markers(Canvas& canvas, const Projection& project, LabelPlacer& placer) {
  std::vector<Shown> markers = shown_markers(project);
  const auto regions =
      std::ranges::stable_partition(markers, [](const Shown& marker) { return !marker.spot->region; });
  const std::span<const Shown> points(markers.begin(), regions.begin());
  for (const Shown& marker : points) {
    placer.forbid(Box::around(marker.place, symbol_size, symbol_size));
  }
  canvas.group("labels", [&] {
    std::vector<Shown> cramped;
    for (const Shown& marker : regions) {
      if (placer.claim(Box::around(marker.place, Canvas::ring_size, Canvas::ring_size))) {
        canvas.ring(marker.place, marker.spot->label);
      } else {
        placer.forbid(Box::around(marker.place, 2, 2));
        cramped.push_back(marker);
      }
    }
    for (const Shown& marker : points) {
      if (marker.labelled) {
        draw_label(canvas, marker, placer);
      }
    }
    for (const Shown& marker : cramped) {
      draw_region(canvas, marker, placer);
    }
  });
  canvas.group("points", [&] {
    for (const Shown& marker : points) {
      canvas.symbol(marker.place, marker.spot->symbol);
    }
  });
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
  draw_frame(canvas, frame);
  draw_markers(canvas, project, placer);
  if (panel.curves.empty() && panel.markers.empty()) {
    canvas.text(frame.centre(), verbatim("Nothing was found to draw here"));
  }
}

}  // namespace arcfold::report
