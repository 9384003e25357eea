#include "core/graph/removable.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "core/graph/divided_difference.hpp"
#include "core/graph/factors.hpp"
#include "core/graph/guard.hpp"
#include "core/graph/rewrite.hpp"

namespace arcfold {
namespace {

/// This keeps the pass linear in the size of the graph.
constexpr int most_cancellations = 8;

/// Whether the operation is undefined on whole regions, and not only at poles.
bool has_limited_domain(Op op) {
  return op == Op::sqrt || op == Op::log || op == Op::pow || op == Op::asin || op == Op::acos ||
         op == Op::atanh;
}

class Canceller {
 public:
  Canceller(Graph& graph, Survey& survey) : graph_(graph), survey_(survey) {}

  /// The product or quotient without its 0/0.
  NodeId cancel(const Node& node) {
    NodeId product = node.op == Op::div ? without_inner_fraction(graph_, survey_, node.a, node.b) : no_node;
    product = product == no_node ? graph_.apply(node) : product;
    return divides_by_formula(product) ? without_common_zeros(product) : product;
  }

 private:
  NodeId without_common_zeros(NodeId written) {
    Factors factors(graph_, survey_);
    factors.multiply(written, 1);
    int changes = 0;
    while (changes < most_cancellations && cancel_a_pair(factors)) {
      ++changes;
    }
    const auto may_vanish_on_region = [this](NodeId id) { return !has_thin_level_sets(id); };
    if ((changes == 0 && factors.cancelled().empty()) ||
        std::ranges::any_of(factors.cancelled(), may_vanish_on_region)) {
      return written;
    }
    return within_domain_of(written, factors.formula());
  }

  /// Whether the product has a divisor that is not a mere number. Most products have none.
  bool divides_by_formula(NodeId product) {
    while (std::ssize(divides_) <= product) {
      const Node node = graph_[static_cast<NodeId>(divides_.size())];
      const bool is_binary = node.op == Op::mul || node.op == Op::div;
      const bool is_product = is_binary || node.op == Op::neg || node.op == Op::powi;
      divides_.push_back((is_product && divides_[node.a]) || (is_binary && divides_[node.b]) ||
                         (node.op == Op::div && !survey_.is_number(node.b)));
    }
    return divides_[product];
  }

  /// A formula such as max(x, 0) is zero on a whole region. A 0/0 there has no limit to take.
  bool has_thin_level_sets(NodeId id) {
    return !survey_.is_piecewise(graph_[id].op == Op::abs ? graph_[id].a : id);
  }

  /// The result, made undefined wherever a part of the written formula that it no longer holds is. The factor
  /// heav(s^2) does that, since it is 1 wherever s has a value.
  NodeId within_domain_of(NodeId written, NodeId result) {
    const std::vector<NodeId> kept = unconditional_parts(graph_, result);
    for (const NodeId id : unconditional_parts(graph_, written)) {
      if (has_limited_domain(graph_[id].op) && !std::ranges::binary_search(kept, id) &&
          !survey_.is_always_defined(id)) {
        result = graph_.mul(result, graph_.apply(Op::step, graph_.powi(id, 2)));
      }
    }
    return result;
  }

  bool cancel_a_pair(Factors& factors) {
    for (const auto& [divisor, below] : factors.exponents()) {
      for (const auto& [factor, above] : factors.exponents()) {
        if (const auto slopes =
                above > 0 && below < 0 ? slopes_at_common_zero(factor, divisor) : std::nullopt) {
          factors.remove(factor, 1);
          factors.remove(divisor, -1);
          factors.multiply(slopes->first, 1);
          factors.multiply(slopes->second, -1);
          return true;
        }
      }
    }
    return false;
  }

  std::optional<std::pair<NodeId, NodeId>> slopes_at_common_zero(NodeId factor, NodeId divisor) {
    if (!survey_.may_share_a_leaf(factor, divisor) || (survey_.varies(factor) && !survey_.varies(divisor)) ||
        coprime_.contains({factor, divisor})) {
      return std::nullopt;
    }
    for (const Locus& locus : likely_zeros(graph_, survey_, divisor)) {
      DividedDifference above(graph_, survey_, factor, locus);
      if (above.value() != Graph::zero || !has_thin_level_sets(locus.x)) {
        continue;
      }
      if (DividedDifference below(graph_, survey_, divisor, locus);
          below.value() == Graph::zero && below.has_locus_throughout()) {
        const std::pair slopes{above.slope(), below.slope()};
        if (slopes.first != no_node && slopes.second != no_node && slopes.second != Graph::zero) {
          return slopes;
        }
      }
    }
    coprime_.emplace(factor, divisor);
    return std::nullopt;
  }

  Graph& graph_;
  Survey& survey_;
  std::vector<bool> divides_;
  std::set<std::pair<NodeId, NodeId>> coprime_;  ///< Factors and divisors that share no zero that was found.
};

}  // namespace

Cancelled cancel_removable_singularities(Graph& graph, Survey& survey, std::span<const NodeId> formulas) {
  const IeeeArithmetic arithmetic;
  Canceller canceller(graph, survey);
  Cancelled result;
  result.formulas = rewrite(graph, formulas, [&](const Node& node, NodeId old) {
    if (node.op != Op::select) {
      return node.op == Op::mul || node.op == Op::div ? canceller.cancel(node) : no_node;
    }
    const NodeId quotient = unguarded(graph, survey, node, graph[old]);
    if (quotient != no_node) {
      result.guards.push_back(old);
    }
    return quotient;
  });
  return result;
}

}  // namespace arcfold
