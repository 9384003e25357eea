#include "report/svg/labels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "support/constants.hpp"

namespace arcfold::report {
namespace {

constexpr double cell = 1.5;

/// From the point to the nearest edge of its label. At the first, no leader is needed.
constexpr std::array gaps{4.5, 11.0, 18.0, 27.0, 38.0, 52.0};
constexpr int directions = 16;

std::size_t cell_of(double length, std::size_t cells) {
  return static_cast<std::size_t>(std::clamp(length / cell, 0.0, static_cast<double>(cells - 1)));
}

Point nearest_in(const Box& box, Point point) {
  return {std::clamp(point.x, box.left, box.right), std::clamp(point.y, box.top, box.bottom)};
}

int crossings(const Polyline& leader, std::span<const Box> boxes) {
  const auto crossed = [&](const Box& box) { return !clip_line(leader, box).empty(); };
  return static_cast<int>(std::ranges::count_if(boxes, crossed));
}

/// Two segments cross if each has the other's ends on opposite sides.
int crossings(const Polyline& leader, std::span<const Polyline> others) {
  const auto separates = [](const Polyline& a, const Polyline& b) {
    const auto side = [&](Point p) {
      return (a[1].x - a[0].x) * (p.y - a[0].y) - (a[1].y - a[0].y) * (p.x - a[0].x);
    };
    return side(b[0]) * side(b[1]) < 0;
  };
  return static_cast<int>(std::ranges::count_if(others, [&](const Polyline& other) {
    return !leader.empty() && !other.empty() && separates(leader, other) && separates(other, leader);
  }));
}

}  // namespace

LabelPlacer::LabelPlacer(const Box& frame)
    : frame_(frame),
      columns_(static_cast<std::size_t>(frame.width() / cell) + 1),
      rows_(static_cast<std::size_t>(frame.height() / cell) + 1),
      ink_(columns_ * rows_) {}

std::size_t LabelPlacer::column(double x) const { return cell_of(x - frame_.left, columns_); }
std::size_t LabelPlacer::row(double y) const { return cell_of(y - frame_.top, rows_); }

void LabelPlacer::avoid(const Polyline& line) {
  for (std::size_t i = 1; i < line.size(); ++i) {
    const int steps = static_cast<int>(distance(line[i - 1], line[i]) / cell) + 1;
    for (int step = 0; step <= steps; ++step) {
      const Point point = between(line[i - 1], line[i], static_cast<double>(step) / steps);
      ink_[row(point.y) * columns_ + column(point.x)] = 1;
    }
  }
}

bool LabelPlacer::is_free(const Box& box) const {
  const Box room = frame_.grown(-1);
  const auto meets = [&](const Box& other) { return box.meets(other); };
  return room.holds({box.left, box.top}) && room.holds({box.right, box.bottom}) &&
         std::ranges::none_of(symbols_, meets) && std::ranges::none_of(labels_, meets) &&
         std::ranges::none_of(leaders_,
                              [&](const Polyline& leader) { return !clip_line(leader, box).empty(); });
}

int LabelPlacer::ink_in(const Box& box) const {
  int ink = 0;
  for (std::size_t j = row(box.top); j <= row(box.bottom); ++j) {
    for (std::size_t i = column(box.left); i <= column(box.right); ++i) {
      ink += ink_[j * columns_ + i];
    }
  }
  return ink;
}

bool LabelPlacer::misleads(const Box& box, Point point, bool has_leader) const {
  const auto gap_to = [&](Point other) { return distance(nearest_in(box, other), other); };
  return std::ranges::any_of(symbols_, [&](const Box& symbol) {
    const Point other = symbol.centre();
    if (distance(other, point) < 0.5) {
      return false;
    }
    return has_leader ? gap_to(other) < 1.5 * gaps.front()
                      : distance(box.centre(), other) < distance(box.centre(), point) + 1.2;
  });
}

bool LabelPlacer::claim(const Box& box) {
  const bool clear = is_free(box) && ink_in(box) == 0;
  if (clear) {
    labels_.push_back(box);
  }
  return clear;
}

std::optional<LabelPlacer::Placement> LabelPlacer::place(Point point, double width, double height,
                                                         bool with_leader) {
  std::optional<Placement> best;
  double least = infinity;
  for (std::size_t ring = with_leader ? 1 : 0; ring < gaps.size() && gaps.at(ring) < least; ++ring) {
    const double gap = gaps.at(ring);
    for (int i = 0; i < directions; ++i) {
      // Anticlockwise from the upper right, where a reader looks first.
      const double angle = pi * (0.25 + 2.0 * i / directions);
      const double dx = std::cos(angle);
      const double dy = -std::sin(angle);
      const Point centre{point.x + gap * dx + width / 2 * std::clamp(2 * dx, -1.0, 1.0),
                         point.y + gap * dy + height / 2 * std::clamp(2 * dy, -1.0, 1.0)};
      const Box box = Box::around(centre, width, height);
      double cost = gap + 0.05 * i + 5 * ink_in(box) + 0.3 * ink_in(box.grown(2));
      if (cost >= least || !is_free(box)) {
        continue;
      }
      const Point edge = nearest_in(box, point);
      const Polyline leader = ring == 0 ? Polyline{} : Polyline{between(point, edge, 1.5 / gap), edge};
      cost += 4 * crossings(leader, symbols_) + 30 * crossings(leader, leaders_) +
              100 * crossings(leader, labels_);
      cost += misleads(box, point, ring > 0) ? 60 : 0;
      if (cost < least) {
        least = cost;
        best = {box, leader};
      }
    }
  }
  if (best) {
    labels_.push_back(best->box.grown(0.5));
    leaders_.push_back(best->leader);
  }
  return best;
}

}  // namespace arcfold::report
