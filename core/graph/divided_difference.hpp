#pragma once

#include <map>
#include <vector>

#include "core/graph/graph.hpp"
#include "core/graph/survey.hpp"

namespace arcfold {

/// Where the node x has the value x0, which is a formula too.
struct Locus {
  NodeId x;
  NodeId x0;
};

/// Loci on which the formula is likely to vanish, found by undoing its operations from the outside in.
[[nodiscard]] std::vector<Locus> likely_zeros(Graph& graph, Survey& survey, NodeId formula);

/// A formula f as f(x0) + f[x, x0] (x - x0), where the rules for the divided difference f[x, x0] never
/// divide by x - x0. They are to differences what the chain rule is to derivatives.
class DividedDifference {
 public:
  DividedDifference(Graph& graph, Survey& survey, NodeId formula, Locus locus);

  /// f(x0), which is `Graph::zero` if f is proved to have the factor x - x0. `no_node` if f is large, or if
  /// f(x0) is not proved to have a value wherever f(x) has.
  [[nodiscard]] NodeId value() const { return is_small_ ? value_of(formula_) : no_node; }

  /// Whether every part of f has a value at x0. In x log x the factor x makes `value` zero without that.
  [[nodiscard]] bool is_defined() const { return is_small_ && is_defined_; }

  /// Whether x0 is proved to have a value wherever f has.
  [[nodiscard]] bool has_locus_throughout();

  /// f[x, x0], or `no_node` if an operation has no rule. f(x0) must be defined.
  [[nodiscard]] NodeId slope();

 private:
  struct Part {
    NodeId value = no_node;
    NodeId slope = no_node;
  };

  [[nodiscard]] NodeId value_of(NodeId id) const { return parts_.contains(id) ? parts_.at(id).value : id; }
  [[nodiscard]] NodeId slope_of(NodeId id) const {
    return parts_.contains(id) ? parts_.at(id).slope : Graph::zero;
  }
  NodeId substitute(NodeId id);
  /// Whether the node's operation has a value wherever f has.
  bool is_defined_throughout(NodeId id);
  /// Whether the slope of a function of one operand has a value, also where its operand is at x0's own.
  bool has_finite_slope(NodeId id);
  NodeId chain_rule(NodeId id);

  Graph& graph_;
  Survey& survey_;
  NodeId formula_;
  NodeId x_;
  std::map<NodeId, Part> parts_;  ///< The nodes of the formula that may hold x.
  bool is_small_ = true;
  bool is_defined_ = true;
};

}  // namespace arcfold
