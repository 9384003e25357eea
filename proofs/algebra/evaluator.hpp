#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/graph/graph.hpp"
#include "proofs/numbers/interval_matrix.hpp"
#include "proofs/numbers/wide.hpp"

namespace arcfold::proofs {

/// What is known of some formulas over a box.
struct Image {
  /// Each formula lies in its interval wherever it has a value.
  Box values;
  /// Whether it has no zero, although its interval may end at one, as that of exp(u) does for u down to
  /// minus infinity.
  std::vector<bool> is_nonzero;
  /// Whether all the formulas are analytic at every point of the box.
  bool is_smooth = true;
};

/// Smooth formulas in the leaves `Graph::state(k)`, as straight-line code that encloses their values.
class Evaluator {
 public:
  /// The operands `a` and `b` are positions among the steps. Everything that holds no state is one constant.
  struct Step {
    Op op = Op::constant;
    int k = 0;
    Index a = 0;
    Index b = 0;
    Interval constant{};
  };

  Evaluator() = default;
  Evaluator(const Graph& graph, std::span<const NodeId> outputs);

  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  /// The position among the steps of each output.
  [[nodiscard]] const std::vector<Index>& outputs() const { return outputs_; }

  /// The bounds of the box may be infinite.
  [[nodiscard]] Image over(const Box& inputs) const;
  [[nodiscard]] std::vector<Wide> at(const std::vector<Wide>& inputs) const;

 private:
  std::vector<Step> steps_;
  std::vector<Wide> constants_;  ///< A constant step has its position here as `k`.
  std::vector<Index> outputs_;
};

/// Whether an operation is analytic for all values of its operands a and b. An operand that is marked as
/// nonzero may have an interval that ends at zero.
[[nodiscard]] bool is_analytic(Op op, const Interval& a, const Interval& b, bool a_is_nonzero = false,
                               bool b_is_nonzero = false);

/// Formulas with their Jacobian by the first `inputs` leaves.
class SmoothMap {
 public:
  SmoothMap(Graph& graph, std::span<const NodeId> formulas, Index inputs);

  [[nodiscard]] Index inputs() const { return inputs_; }
  [[nodiscard]] Index outputs() const { return std::ssize(values_.outputs()); }
  [[nodiscard]] const Evaluator& values() const { return values_; }

  /// Empty unless the formulas are analytic on the box and the Jacobian is bounded.
  [[nodiscard]] std::optional<IntervalMatrix> jacobian(const Box& box) const;

  /// Like `Evaluator::over`, but narrowed by the mean value theorem where that applies.
  [[nodiscard]] Image over(const Box& box) const;

 private:
  Index inputs_;
  Evaluator values_;
  Evaluator slopes_;
  std::vector<std::pair<Index, Index>> places_;  ///< The row and the column of each slope.
};

/// The leaves 0 to count - 1.
[[nodiscard]] std::vector<NodeId> leaves(Graph& graph, Index count);

}  // namespace arcfold::proofs
