#pragma once

#include <functional>
#include <vector>

namespace arcfold::portraits {

/// A point of the unit square.
struct Vertex {
  double across;
  double up;
  bool on_rim;  ///< It closes a loop along a side of the square, and parts no two labels.
};

/// A closed line with one label on its left, so holes run clockwise. The first vertex is not repeated.
struct Loop {
  int label;
  std::vector<Vertex> vertices;
};

/// Gives each point of the unit square a label, which is not negative.
using Labelling = std::function<int(double across, double up)>;

/// The outlines of the parts of the unit square that share a label, by marching squares on a grid with
/// `cells` cells along each side. Where the ends of an edge differ, the border is found by bisection.
[[nodiscard]] std::vector<Loop> outlines(const Labelling& label_at, int cells, int halvings);

}  // namespace arcfold::portraits
