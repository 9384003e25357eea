#include <algorithm>
#include <cmath>

#include "analysis/portraits/curves.hpp"
#include "analysis/portraits/outlines.hpp"

namespace arcfold::portraits {
namespace {

constexpr int cells = 200;
constexpr int halvings = 40;

/// A branch with columns for the drawn states, and then for the rates of `rated`.
Branch plane_branch(const char* kind, const PlotBox& plot_box, std::span<const Index> rated) {
  Branch branch{.kind = kind, .ends = {BranchEnd{"box"}, BranchEnd{"box"}}};
  for (const Index i : plot_box.pair) {
    branch.columns.push_back({plot_box.box[i].name});
  }
  for (const Index i : rated) {
    branch.columns.push_back({plot_box.box[i].name + "'"});
  }
  return branch;
}

void add_row(Branch& branch, Dynamics& dynamics, const PlotBox& plot_box, std::span<const Index> rated,
             const Vector& state) {
  const Vector rates = dynamics.rates(state);
  auto column = branch.columns.begin();
  for (const Index i : plot_box.pair) {
    column++->values.push_back(state[i]);
  }
  for (const Index i : rated) {
    column++->values.push_back(rates[i]);
  }
}

class NullclineTracer {
 public:
  NullclineTracer(Dynamics& dynamics, const PlotBox& plot_box, Index state)
      : dynamics_(dynamics), plot_box_(plot_box), state_(state) {}

  [[nodiscard]] std::vector<Branch> trace() && {
    for (Loop& loop :
         outlines([this](double x, double y) { return rate(x, y) > 0 ? 1 : 0; }, cells, halvings)) {
      if (loop.label == 1) {
        add_roots(loop.vertices);
      }
    }
    const Range& range = plot_box_.box[state_];
    if (dynamics_.has_invariant_plane(state_) && range.lower <= 0 && range.upper >= 0) {
      open({"box"});
      for (const double share : {0.0, 1.0}) {
        Vector end = plot_box_.at(Vector::Zero(2), share, share);
        end[state_] = 0;
        add_row(branches_.back(), dynamics_, plot_box_, {&state_, 1}, end);
      }
    }
    std::erase_if(branches_, [](const Branch& branch) { return branch.columns[0].values.size() < 2; });
    return std::move(branches_);
  }

 private:
  /// Without its invariant line, which the other nullclines then cross cleanly. A side of the box may be a
  /// root or a pole, so it is judged from just inside.
  double rate(double across, double up) {
    const auto inside = [](double share) { return std::clamp(share, 1e-13, 1 - 1e-13); };
    return dynamics_.rates(plot_box_.at(Vector::Zero(2), inside(across), inside(up)), true)[state_];
  }

  /// A rate also changes sign at a pole or a jump, but it is not smaller there than nearby.
  bool is_root(const Vertex& vertex) {
    constexpr double step = 0.5 / cells;
    const auto [x, y, on_rim] = vertex;
    const double nearby = std::fmax(std::fmax(std::abs(rate(x - step, y)), std::abs(rate(x + step, y))),
                                    std::fmax(std::abs(rate(x, y - step)), std::abs(rate(x, y + step))));
    return !on_rim && std::abs(rate(x, y)) < 1e-3 * nearby;
  }

  void open(const BranchEnd& end) {
    branches_.push_back(plane_branch("nullcline", plot_box_, {&state_, 1}));
    branches_.back().ends[0] = end;
  }

  /// Cuts a loop into its runs of roots.
  void add_roots(std::vector<Vertex>& vertices) {
    const auto gap = std::ranges::find_if_not(vertices, [this](const Vertex& each) { return is_root(each); });
    const bool closed = gap == vertices.end();
    std::ranges::rotate(vertices, gap);
    vertices.push_back(vertices.front());
    if (closed) {
      open({"loop"});
      branches_.back().ends[1] = {"loop"};
    }
    for (const Vertex& vertex : vertices) {
      if (is_root(vertex)) {
        add_row(branches_.back(), dynamics_, plot_box_, {&state_, 1},
                plot_box_.at(Vector::Zero(2), vertex.across, vertex.up));
        continue;
      }
      const BranchEnd end{vertex.on_rim ? "box" : "undefined"};
      if (&vertex != vertices.data()) {
        branches_.back().ends[1] = end;
      }
      open(end);
    }
  }

  Dynamics& dynamics_;
  const PlotBox& plot_box_;
  Index state_;
  std::vector<Branch> branches_;
};

}  // namespace

std::vector<Branch> nullclines(Dynamics& dynamics, const PlotBox& plot_box, Index state) {
  return NullclineTracer(dynamics, plot_box, state).trace();
}

Branch flow(Dynamics& dynamics, const PlotBox& plot_box) {
  constexpr int columns = 18;
  constexpr int rows = 14;
  Branch branch = plane_branch("flow", plot_box, plot_box.pair);
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      add_row(branch, dynamics, plot_box, plot_box.pair,
              plot_box.at(Vector::Zero(2), (column + 0.5) / columns, (row + 0.5) / rows));
    }
  }
  return branch;
}

}  // namespace arcfold::portraits
