#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "arcfold/model.hpp"
#include "core/graph/enclose.hpp"
#include "core/graph/graph.hpp"

namespace arcfold {

class Expanded;

/// Answers about the formulas of a graph, which may grow between questions.
class Survey {
 public:
  /// The states and the `free` parameters are what varies. A free parameter keeps within its entry of
  /// `ranges`, if it has one. The others have their values in `parameters`.
  Survey(const Graph& graph, const std::vector<Assignment>& parameters, std::span<const Index> free,
         std::span<const Interval> ranges = {}, FunctionImage image = nullptr);
  /// Here the parameters may have any values, and these states are not negative.
  Survey(const Graph& graph, std::span<const Index> nonnegative);
  Survey(const Survey&) = delete;
  Survey& operator=(const Survey&) = delete;
  ~Survey();

  /// Whether the formula holds no state and no parameter.
  [[nodiscard]] bool is_number(NodeId id) { return leaves(id) == 0; }
  [[nodiscard]] bool varies(NodeId id) { return (traits(id) & varying) != 0; }
  /// Whether the formula has a kink or a jump in what varies. It may then be zero on a whole region.
  [[nodiscard]] bool is_piecewise(NodeId id) { return (traits(id) & kinked) != 0; }

  /// These may err towards true.
  ///@{
  [[nodiscard]] bool may_share_a_leaf(NodeId a, NodeId b) { return (leaves(a) & leaves(b)) != 0; }
  [[nodiscard]] bool may_hold(NodeId formula, NodeId part) {
    return formula >= part && (traits(part) & ~traits(formula)) == 0;
  }
  ///@}

  /// Whether the formula is a sum whose terms are proved to cancel, by exact algebra, for all values of the
  /// states and parameters at which it is defined.
  [[nodiscard]] bool cancels(NodeId id);

  /// Encloses the formula over all states.
  [[nodiscard]] Interval range(NodeId id);
  /// The same, while one of its parts keeps within the given interval.
  [[nodiscard]] Interval range(NodeId id, NodeId part, const Interval& within);
  /// Whether the node's own operation is proved to have a value wherever its operands have.
  [[nodiscard]] bool is_always_defined(NodeId id);

  /// For each parameter, whether an answer so far may depend on its value.
  [[nodiscard]] std::vector<bool> consulted_parameters() const;

 private:
  static constexpr std::uint64_t varying = 1;
  static constexpr std::uint64_t kinked = 2;

  /// The two flags, and for each state and parameter in the formula one of the other bits.
  std::uint64_t traits(NodeId id);
  std::uint64_t leaves(NodeId id) { return traits(id) & ~(varying | kinked); }
  /// The value at one point with no special structure, in double precision.
  double sample(NodeId id);
  [[nodiscard]] Interval leaf_range(NodeId id) const;
  /// Encloses a node, where `known[id]` encloses each of its operands.
  template <class Known>
  [[nodiscard]] Interval range_from(NodeId id, Known& known) const;

  const Graph& graph_;
  std::span<const Assignment> parameters_;  ///< Empty if they may have any values.
  std::span<const Index> nonnegative_;
  std::span<const Index> free_;
  std::span<const Interval> free_ranges_;
  FunctionImage image_ = nullptr;
  std::vector<std::uint64_t> traits_;
  std::vector<double> samples_;
  std::vector<Interval> ranges_;
  std::vector<NodeId> enclosed_;  ///< The formulas whose range was asked for.
  std::unique_ptr<Expanded> expanded_;
};

}  // namespace arcfold
