#include "continuation/two_parameters/regions.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <boost/pending/disjoint_sets.hpp>

namespace arcfold {
namespace {

/// The sweep runs along x + tilt y, so that no side of the square and no usual curve lies along its front.
constexpr double tilt = 0.0137;

/// A gap that is narrower than this is only rounding.
constexpr double least_gap = 1e-9;

/// From the sweep's coordinates to those of the square.
PlanePoint untilted(const PlanePoint& p) { return {p[0] - tilt * p[1], p[1]}; }

/// A segment in the sweep's coordinates, from left to right.
struct Edge {
  PlanePoint from;
  PlanePoint to;

  [[nodiscard]] double height(double x) const {
    return std::lerp(from[1], to[1], (x - from[0]) / (to[0] - from[0]));
  }

  [[nodiscard]] double distance(const PlanePoint& p) const {
    const double dx = to[0] - from[0];
    const double dy = to[1] - from[1];
    const double s =
        std::clamp(((p[0] - from[0]) * dx + (p[1] - from[1]) * dy) / (dx * dx + dy * dy), 0.0, 1.0);
    return std::sqrt(std::pow(from[0] + s * dx - p[0], 2) + std::pow(from[1] + s * dy - p[1], 2));
  }
};

/// An end that lies on a side of the square, or on another line, is drawn out a little to close the gap
/// that rounding or a chord leaves.
std::vector<Edge> edges_of(std::vector<Polyline> lines, double overshoot) {
  for (Polyline& line : lines) {
    for (int end = 0; end < 2 && line.size() > 1; ++end) {
      const PlanePoint tip = line.back();
      const PlanePoint before = line[line.size() - 2];
      const double share = overshoot / std::hypot(tip[0] - before[0], tip[1] - before[1]);
      if (std::isfinite(share)) {
        line.push_back({std::lerp(before[0], tip[0], 1 + share), std::lerp(before[1], tip[1], 1 + share)});
      }
      std::ranges::reverse(line);
    }
  }
  lines.push_back({{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}});
  std::vector<Edge> edges;
  for (const Polyline& line : lines) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      const PlanePoint a{line[i - 1][0] + tilt * line[i - 1][1], line[i - 1][1]};
      const PlanePoint b{line[i][0] + tilt * line[i][1], line[i][1]};
      if (a[0] != b[0]) {
        edges.push_back({std::min(a, b), std::max(a, b)});
      }
    }
  }
  std::ranges::sort(edges, {}, &Edge::from);
  return edges;
}

/// Where an edge begins, ends or crosses another. Between two of these the edges keep their order.
std::vector<double> stops_of(const std::vector<Edge>& edges) {
  std::vector<double> stops;
  for (auto a = edges.begin(); a != edges.end(); ++a) {
    stops.insert(stops.end(), {a->from[0], a->to[0]});
    for (auto b = std::next(a); b != edges.end() && b->from[0] < a->to[0]; ++b) {
      const double right = std::min(a->to[0], b->to[0]);
      const double first = a->height(b->from[0]) - b->from[1];
      const double last = a->height(right) - b->height(right);
      if (first * last < 0) {
        stops.push_back(std::lerp(b->from[0], right, first / (first - last)));
      }
    }
  }
  std::ranges::sort(stops);
  stops.erase(std::ranges::unique(stops).begin(), stops.end());
  return stops;
}

/// The part of a slab between two neighbouring edges.
struct Cell {
  const Edge* below;
  const Edge* above;
  PlanePoint centre;
  double left;
  double right;
};

/// The cells of all slabs, and the pairs of them that share a stretch of a slab's side.
struct Cells {
  explicit Cells(const std::vector<Edge>& edges) {
    const auto stops = stops_of(edges);
    std::vector<const Edge*> active;
    auto next = edges.begin();
    std::size_t previous = 0;
    for (std::size_t k = 1; k < stops.size(); ++k) {
      const double left = stops[k - 1];
      const double middle = (left + stops[k]) / 2;
      for (; next != edges.end() && next->from[0] <= left; ++next) {
        active.push_back(&*next);
      }
      std::erase_if(active, [=](const Edge* edge) { return edge->to[0] <= left; });
      std::ranges::sort(active, {}, [=](const Edge* edge) { return edge->height(middle); });
      const std::size_t first = all.size();
      for (std::size_t i = 1; i < active.size(); ++i) {
        const Cell cell{active[i - 1],
                        active[i],
                        {middle, (active[i - 1]->height(middle) + active[i]->height(middle)) / 2},
                        left,
                        stops[k]};
        for (std::size_t j = previous; j < first; ++j) {
          if (std::min(cell.above->height(left), all[j].above->height(left)) -
                  std::max(cell.below->height(left), all[j].below->height(left)) >
              least_gap) {
            neighbours.emplace_back(j, all.size());
          }
        }
        all.push_back(cell);
      }
      previous = first;
    }
  }

  std::vector<Cell> all;
  std::vector<std::pair<std::size_t, std::size_t>> neighbours;
};

/// The part of an edge within one slab, directed so that the region lies to its left.
struct Piece {
  const Edge* edge;
  PlanePoint from;
  PlanePoint to;
};

/// The floors and ceilings of a region's cells, which come slab by slab and upwards. A line that has the
/// region on both its sides is no border.
std::vector<Piece> border_of(const std::vector<const Cell*>& cells) {
  std::vector<Piece> pieces;
  for (const Cell* cell : cells) {
    const auto piece = [](const Edge* edge, double from, double to) {
      return Piece{edge, {from, edge->height(from)}, {to, edge->height(to)}};
    };
    const Piece floor = piece(cell->below, cell->left, cell->right);
    if (!pieces.empty() && pieces.back().to[0] == cell->left &&
        floor.from[1] - pieces.back().to[1] + floor.to[1] - pieces.back().from[1] < least_gap) {
      pieces.pop_back();
    } else {
      pieces.push_back(floor);
    }
    pieces.push_back(piece(cell->above, cell->right, cell->left));
  }
  return pieces;
}

/// The area within a closed polygon. It is negative if that runs clockwise.
double signed_area(const Polyline& ring) {
  double twice = 0.0;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    twice += (ring[i - 1][0] - ring[i][0]) * (ring[i - 1][1] + ring[i][1]);
  }
  return twice / 2;
}

/// Adds a corner in the coordinates of the square, unless it is the last one again.
void add_corner(Polyline& ring, const PlanePoint& tilted) {
  PlanePoint corner = untilted(tilted);
  for (double& coordinate : corner) {
    coordinate = std::min(coordinate, 1 - coordinate) < least_gap ? std::round(coordinate) + 0.0 : coordinate;
  }
  if (ring.empty() || std::hypot(corner[0] - ring.back()[0], corner[1] - ring.back()[1]) > least_gap) {
    ring.push_back(corner);
  }
}

/// On each side of a slab as many pieces arrive as leave. The lowest that arrives goes on as the lowest that
/// leaves, and so on upwards. This closes every ring, however rounding has moved the points that should meet.
std::vector<Polyline> outline_of(const std::vector<const Cell*>& cells) {
  const std::vector<Piece> pieces = border_of(cells);
  const auto order_by = [&](PlanePoint Piece::*end) {
    auto order = positions_below(std::ssize(pieces));
    std::ranges::stable_sort(order, {}, [&](Index i) { return pieces[i].*end; });
    return order;
  };
  const auto arriving = order_by(&Piece::to);
  const auto leaving = order_by(&Piece::from);
  std::map<Index, Index> next;
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    next[arriving[k]] = leaving[k];
  }
  std::vector<Polyline> rings;
  while (!next.empty()) {
    Polyline ring;
    for (auto link = next.extract(next.begin()); link; link = next.extract(link.mapped())) {
      const Piece& before = pieces[link.key()];
      if (const Piece& after = pieces[link.mapped()]; before.edge != after.edge) {
        add_corner(ring, before.to);
        add_corner(ring, after.from);
      }
    }
    if (ring.size() > 2) {
      ring.push_back(ring.front());
      rings.push_back(std::move(ring));
    }
  }
  std::erase_if(rings, [](const Polyline& ring) { return std::abs(signed_area(ring)) < 1e-12; });
  std::ranges::stable_sort(rings, std::greater(), signed_area);
  return rings;
}

}  // namespace

double distance_from(const Polyline& line, const PlanePoint& point) {
  double least = infinity;
  for (std::size_t i = 1; i < line.size(); ++i) {
    least = std::fmin(least, Edge{line[i - 1], line[i]}.distance(point));
  }
  return least;
}

int crossings(const Polyline& line, const PlanePoint& a, const PlanePoint& b) {
  const auto is_left = [](const PlanePoint& from, const PlanePoint& to, const PlanePoint& p) {
    return (to[0] - from[0]) * (p[1] - from[1]) > (to[1] - from[1]) * (p[0] - from[0]);
  };
  int count = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    count += is_left(a, b, line[i - 1]) != is_left(a, b, line[i]) &&
                     is_left(line[i - 1], line[i], a) != is_left(line[i - 1], line[i], b)
                 ? 1
                 : 0;
  }
  return count;
}

bool lies_in(const PlaneRegion& region, const PlanePoint& point) {
  int count = 0;
  for (const Polyline& ring : region.outline) {
    count += crossings(ring, point, {2.0, point[1]});
  }
  return count % 2 == 1;
}

std::vector<PlaneRegion> cut_regions(const std::vector<Polyline>& lines, double clearance) {
  constexpr std::size_t most_candidates = 150;
  const auto edges = edges_of(lines, 4 * clearance);
  const Cells cells(edges);
  boost::disjoint_sets_with_storage<> sets(cells.all.size());
  for (const auto& [a, b] : cells.neighbours) {
    sets.union_set(a, b);
  }
  std::map<std::size_t, std::vector<const Cell*>> connected;
  for (std::size_t i = 0; i < cells.all.size(); ++i) {
    connected[sets.find_set(i)].push_back(&cells.all[i]);
  }

  std::vector<PlaneRegion> regions;
  for (const auto& [root, own] : connected) {
    PlanePoint best{};
    double most = 0.0;
    for (std::size_t i = 0; i < own.size(); i += own.size() / most_candidates + 1) {
      double room = 1.0;
      for (auto edge = edges.begin(); edge != edges.end() && room > most; ++edge) {
        room = std::min(room, edge->distance(own[i]->centre));
      }
      const PlanePoint point = untilted(own[i]->centre);
      if (room > most && std::min(point[0], point[1]) > 0 && std::max(point[0], point[1]) < 1) {
        most = room;
        best = point;
      }
    }
    if (most >= clearance) {
      regions.push_back({best, outline_of(own)});
    }
  }
  std::ranges::sort(regions, {}, &PlaneRegion::sample);
  return regions;
}

}  // namespace arcfold
