#include "analysis/portraits/outlines.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <compare>
#include <map>
#include <utility>

namespace arcfold::portraits {
namespace {

/// The label of a ring of extra nodes around the grid, which closes every loop.
constexpr int outside = -1;

struct Node {
  int column;
  int row;

  auto operator<=>(const Node&) const = default;
};

using Edge = std::pair<Node, Node>;

class Grid {
 public:
  Grid(const Labelling& label_at, int cells, int halvings)
      : label_at_(label_at), cells_(cells), halvings_(halvings) {
    for (int row = 0; row <= cells; ++row) {
      for (int column = 0; column <= cells; ++column) {
        labels_.push_back(label_at(place(column), place(row)));
      }
    }
    for (int row = -1; row <= cells; ++row) {
      for (int column = -1; column <= cells; ++column) {
        link_cell(column, row);
      }
    }
  }

  [[nodiscard]] std::vector<Loop> loops() && {
    std::vector<Loop> found;
    while (!links_.empty()) {
      Loop& loop = found.emplace_back(Loop{links_.begin()->first.first, {}});
      for (auto link = links_.begin(); link != links_.end();) {
        const Edge next = link->second;
        loop.vertices.push_back(vertex(next));
        links_.erase(link);
        link = links_.find({loop.label, next});
      }
    }
    return found;
  }

 private:
  [[nodiscard]] double place(double index) const { return std::clamp(index / cells_, 0.0, 1.0); }

  [[nodiscard]] int label(Node node) const {
    const bool inside = std::min(node.column, node.row) >= 0 && std::max(node.column, node.row) <= cells_;
    return inside ? labels_[node.row * (cells_ + 1) + node.column] : outside;
  }

  /// The label at the centre keeps the middle of the cell, and chords cut off the corners that have another.
  void link_cell(int column, int row) {
    const std::array<Node, 4> corners{
        {{column, row}, {column + 1, row}, {column + 1, row + 1}, {column, row + 1}}};
    std::vector<std::pair<Edge, int>> runs;  // Anticlockwise: an edge, and the label that begins on it.
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Node from = corners.at(i);
      const Node to = corners.at((i + 1) % corners.size());
      if (label(from) != label(to)) {
        runs.emplace_back(std::minmax(from, to), label(to));
      }
    }
    if (runs.empty()) {
      return;
    }
    int middle = runs.front().second;
    if (runs.size() > 2) {
      const int centre = label_at_(place(column + 0.5), place(row + 0.5));
      middle = std::ranges::count(runs, centre, &std::pair<Edge, int>::second) > 0 ? centre : middle;
    }
    for (std::size_t i = 0; i < runs.size(); ++i) {
      const auto& [begin, corner] = runs[i];
      const Edge& end = runs[(i + 1) % runs.size()].first;
      if (corner != middle) {
        link(corner, end, begin);
        link(middle, begin, end);
      }
    }
  }

  void link(int left, const Edge& from, const Edge& to) {
    if (left != outside) {
      links_.insert({{left, from}, to});
    }
  }

  Vertex vertex(const Edge& edge) {
    if (const auto known = vertices_.find(edge); known != vertices_.end()) {
      return known->second;
    }
    const Node a = edge.first;
    const Node b = edge.second;
    const bool on_rim = label(a) == outside || label(b) == outside;
    const auto at = [&](double share) {
      return Vertex{place(a.column + share * (b.column - a.column)), place(a.row + share * (b.row - a.row)),
                    on_rim};
    };
    double share = 0.5;
    for (int i = 0; i < halvings_ && !on_rim; ++i) {
      const Vertex trial = at(share);
      share += std::ldexp(label_at_(trial.across, trial.up) == label(a) ? 0.25 : -0.25, -i);
    }
    return vertices_[edge] = at(share);
  }

  const Labelling& label_at_;
  int cells_;
  int halvings_;
  std::vector<int> labels_;
  std::multimap<std::pair<int, Edge>, Edge>
      links_;  ///< For a label and an edge, the next edge of its outline.
  std::map<Edge, Vertex> vertices_;
};

}  // namespace

std::vector<Loop> outlines(const Labelling& label_at, int cells, int halvings) {
  return Grid(label_at, cells, halvings).loops();
}

}  // namespace arcfold::portraits
