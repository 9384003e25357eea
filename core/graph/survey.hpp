#pragma once

#include <cstdint>
#include <vector>

#include "graph/graph.hpp"

namespace arcfold {

/// Quick answers about the formulas of a graph, which may grow between questions.
class Survey {
 public:
  /// The states and the `free` parameters are what varies.
  Survey(const Graph& graph, std::span<const Index> free) : graph_(graph), free_(free) {}

  /// Whether the formula holds no state and no parameter.
  [[nodiscard]] bool is_number(NodeId id) { return leaves(id) == 0; }
  [[nodiscard]] bool varies(NodeId id) { return (traits(id) & varying) != 0; }

  /// These may err towards true.
  ///@{
  [[nodiscard]] bool may_share_a_leaf(NodeId a, NodeId b) { return (leaves(a) & leaves(b)) != 0; }
  [[nodiscard]] bool may_hold(NodeId formula, NodeId part) {
    return formula >= part && (traits(part) & ~traits(formula)) == 0;
  }
  ///@}

  /// Whether the formula is a sum whose terms cancel for all values of the states and parameters. For
  /// formulas without kinks, agreement to 150 digits at unrelated points decides it.
  [[nodiscard]] bool cancels(NodeId id);

 private:
  static constexpr std::uint64_t varying = 1;
  static constexpr std::uint64_t kinked = 2;

  /// The two flags, and for each state and parameter in the formula one of the other bits.
  std::uint64_t traits(NodeId id);
  std::uint64_t leaves(NodeId id) { return traits(id) & ~(varying | kinked); }
  /// The value at the first of the points, in double precision; NaN if any part of it is not finite.
  double estimate(NodeId id);

  const Graph& graph_;
  std::span<const Index> free_;
  std::vector<std::uint64_t> traits_;
  std::vector<double> estimates_;
};

}  // namespace arcfold
