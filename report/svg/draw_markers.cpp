#include "report/svg/draw_markers.hpp"

#include <algorithm>

namespace arcfold::report {
namespace {

constexpr double symbol_size = 6;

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

}  // namespace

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

}  // namespace arcfold::report
