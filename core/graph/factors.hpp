#pragma once

#include <map>

#include "core/graph/survey.hpp"

namespace arcfold {

/// A product, as the exponent of each factor. A divisor's is negative.
class Factors {
 public:
  Factors(Graph& graph, Survey& survey) : graph_(graph), survey_(survey) {}

  /// Multiplies the product by a power of a formula, factor by factor.
  void multiply(NodeId formula, int exponent);
  /// Divides it by a power of one of its own factors, as part of a substitution.
  void remove(NodeId factor, int exponent) { exponents_[factor] -= exponent; }

  [[nodiscard]] const std::map<NodeId, int>& exponents() const { return exponents_; }
  /// The factors that vary and have met their own reciprocal.
  [[nodiscard]] const std::vector<NodeId>& cancelled() const { return cancelled_; }

  /// The product as a formula.
  [[nodiscard]] NodeId formula() const;

 private:
  Graph& graph_;
  Survey& survey_;
  std::map<NodeId, int> exponents_;
  std::vector<NodeId> cancelled_;
};

/// A quotient whose divisor has a factor r + c/d, with d a power of states, as in the Hill function
/// 1/(1 + (k/x)^n). Written with 1/(r + c/d) = d/(r d + c), it is smooth at d = 0, and has there the value
/// that 1/0 = infinity gave it. `no_node` if the divisor has no such factor.
[[nodiscard]] NodeId without_inner_fraction(Graph& graph, Survey& survey, NodeId dividend, NodeId divisor);

}  // namespace arcfold
