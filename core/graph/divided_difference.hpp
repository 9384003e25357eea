#pragma once

#include <map>
#include <vector>

#include "graph/graph.hpp"
#include "graph/survey.hpp"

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

  /// f(x0), which is `Graph::zero` if it vanishes identically. `no_node` if it is undefined, or f is large.
  [[nodiscard]] NodeId value() const { return is_small_ ? value_of(formula_) : no_node; }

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
  NodeId substitute(NodeId id, Survey& survey);
  NodeId chain_rule(NodeId id);

  Graph& graph_;
  NodeId formula_;
  NodeId x_;
  std::map<NodeId, Part> parts_;  ///< The nodes of the formula that may hold x.
  bool is_small_ = true;
};

}  // namespace arcfold
