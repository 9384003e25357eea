#pragma once

#include <array>

#include "proofs/algebra/equations.hpp"
#include "proofs/flow/series.hpp"

namespace arcfold::proofs {

/// The differential equation u' = f(u) in one direction of time, compiled for the integrator.
struct VectorField {
  VectorField(Graph graph, const std::vector<NodeId>& formulas);

  Index states;
  /// In the plane one more quantity is carried along: the integral of the divergence. Over a cycle it is the
  /// logarithm of the multiplier.
  Index quantities;
  SmoothMap rates;
  SolutionSeries motion;  ///< Of the quantities.
  SolutionSeries
      variations;  ///< Of the states, and then row by row of the quantities' derivatives by the start.
};

/// The coordinates u in which orbits are followed. A state that keeps to one side of its invariant plane is
/// x = sign exp(u), so that it keeps its digits however small it gets. The others are only scaled.
class Chart {
 public:
  /// `inside` is any state on the side of each plane that is meant, and `scale` has the states' usual sizes.
  Chart(const Equations& equations, const Vector& inside, const Vector& scale);

  [[nodiscard]] const Equations& equations() const { return *equations_; }
  [[nodiscard]] bool is_logarithmic(Index i) const { return signs_[i] != 0; }
  [[nodiscard]] bool has_coordinates_of(const Chart& other) const {
    return signs_ == other.signs_ && units_ == other.units_;
  }
  /// Whether the states lie on this chart's side of each invariant plane.
  [[nodiscard]] bool covers(const Box& states) const;

  /// Whether some of these values of state i do.
  [[nodiscard]] bool meets(Index i, const Interval& values) const {
    return signs_[i] == 0 || (signs_[i] > 0 ? values.hi > 0 : values.lo < 0);
  }

  /// The coordinates of that part of a box which the chart covers.
  [[nodiscard]] Box coordinates(const Box& states) const;
  [[nodiscard]] Box states(const Box& coordinates) const;
  [[nodiscard]] std::string describe(const Box& coordinates) const {
    return equations_->describe(states(coordinates));
  }

  /// `direction` is 1 for the model's own motion, and -1 for that backward in time.
  [[nodiscard]] const VectorField& field(int direction) const { return *fields_.at(direction > 0 ? 0 : 1); }

  /// The forward rates as formulas, for further algebra.
  ///@{
  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const std::vector<NodeId>& rates() const { return rates_; }
  ///@}

 private:
  const Equations* equations_;
  std::vector<int> signs_;
  std::vector<double> units_;  ///< Powers of two.
  Graph graph_;
  std::vector<NodeId> rates_;
  std::array<std::shared_ptr<const VectorField>, 2> fields_;
};

/// The sum of the derivatives of each rate by its own state.
[[nodiscard]] NodeId divergence(Graph& graph, const std::vector<NodeId>& rates);

}  // namespace arcfold::proofs
