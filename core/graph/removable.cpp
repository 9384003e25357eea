#include "graph/removable.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "graph/divided_difference.hpp"
#include "graph/rewrite.hpp"

namespace arcfold {
namespace {

// Larger formulas are left as they are, which keeps the pass linear in the size of the graph.
constexpr std::size_t most_factors = 64;
constexpr int most_cancellations = 8;

/// A guard that is wider than this may be meant as part of the model.
constexpr double widest_guard = 1e-4;

/// A product, as the exponent of each factor. A divisor's is negative.
using Factors = std::map<NodeId, int>;

/// Multiplies the product by a formula or its reciprocal, factor by factor.
void multiply(Graph& graph, Factors& factors, NodeId formula, int sign) {
  std::vector<std::pair<NodeId, int>> pending{{formula, sign}};
  for (std::size_t next = 0; next < pending.size(); ++next) {
    const auto [id, exponent] = pending[next];
    const Node node = graph[id];
    const bool has_room = pending.size() < 2 * most_factors;
    if (has_room && (node.op == Op::mul || node.op == Op::div)) {
      pending.emplace_back(node.a, exponent);
      pending.emplace_back(node.b, node.op == Op::mul ? exponent : -exponent);
    } else if (has_room && node.op == Op::neg) {
      pending.emplace_back(node.a, exponent);
      pending.emplace_back(graph.neg(Graph::one), exponent % 2);
    } else if (has_room && node.op == Op::powi &&
               node.k <= most_cancellations / std::max(std::abs(exponent), 1)) {
      pending.emplace_back(node.a, exponent * node.k);
    } else {
      factors[id] += exponent;
    }
  }
}

/// The formula w of a condition that only asks whether w is zero or nearly so.
struct Guard {
  NodeId w;
  bool holds_away;  ///< Whether the condition is true away from w = 0.
};

std::optional<Guard> as_guard(const Graph& graph, NodeId condition) {
  Node test = graph[condition];
  bool is_negated = false;
  if (test.op == Op::sub && test.a == Graph::one) {
    is_negated = true;
    test = graph[test.b];
  } else if (test.op == Op::select && std::max(test.b, test.c) == Graph::one) {
    is_negated = test.b == Graph::zero;
    test = graph[test.a];
  }
  if (test.op == Op::sign) {
    return Guard{test.a, !is_negated};
  }
  if (test.op != Op::step || graph[test.a].op != Op::sub) {
    return std::nullopt;
  }
  const Node gap = graph[test.a];
  const bool size_leads = graph[gap.a].op == Op::abs;
  const Node size = graph[size_leads ? gap.a : gap.b];
  const NodeId width = size_leads ? gap.b : gap.a;
  if (size.op != Op::abs || graph[width].op != Op::constant || graph.literal(width).value() > widest_guard) {
    return std::nullopt;
  }
  return Guard{size.a, size_leads != is_negated};
}

class Canceller {
 public:
  Canceller(Graph& graph, std::span<const Index> free) : graph_(graph), survey_(graph, free) {}

  /// The product or quotient without its 0/0, or `no_node` if it has none.
  NodeId cancel(const Node& node) {
    if (!divides_by_formula(graph_.apply(node))) {
      return no_node;
    }
    Factors factors;
    multiply(graph_, factors, node.a, 1);
    multiply(graph_, factors, node.b, node.op == Op::mul ? 1 : -1);
    // Equal factors above and below have already cancelled.
    const bool is_reduced = std::ranges::any_of(
        factors, [&](const auto& factor) { return factor.second == 0 && survey_.varies(factor.first); });
    int cancelled = 0;
    while (cancelled < most_cancellations && cancel_a_pair(factors)) {
      ++cancelled;
    }
    return is_reduced || cancelled > 0 ? product(factors) : no_node;
  }

  /// The branch of a conditional that holds away from a 0/0, if the other one only supplies the limit there.
  /// `written` is the conditional before that 0/0 was cancelled.
  NodeId drop_guard(const Node& node, const Node& written) {
    const auto guard = as_guard(graph_, node.a);
    if (!guard) {
      return no_node;
    }
    const NodeId away = guard->holds_away ? node.b : node.c;
    for (const Locus& locus : likely_zeros(graph_, survey_, guard->w)) {
      const auto value = [&](NodeId formula) {
        return DividedDifference(graph_, survey_, formula, locus).value();
      };
      const NodeId limit = value(away);
      const NodeId supplied = value(guard->holds_away ? node.c : node.b);
      if (limit != no_node && supplied != no_node && value(guard->w) == Graph::zero &&
          value(guard->holds_away ? written.b : written.c) == no_node &&
          survey_.cancels(graph_.sub(limit, supplied))) {
        return away;
      }
    }
    return no_node;
  }

 private:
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

  bool cancel_a_pair(Factors& factors) {
    for (const auto& [divisor, below] : factors) {
      for (const auto& [factor, above] : factors) {
        if (const auto slopes =
                above > 0 && below < 0 ? slopes_at_common_zero(factor, divisor) : std::nullopt) {
          --factors[factor];
          ++factors[divisor];
          multiply(graph_, factors, slopes->first, 1);
          multiply(graph_, factors, slopes->second, -1);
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
      if (above.value() != Graph::zero) {
        continue;
      }
      if (DividedDifference below(graph_, survey_, divisor, locus); below.value() == Graph::zero) {
        const std::pair slopes{above.slope(), below.slope()};
        if (slopes.first != no_node && slopes.second != no_node) {
          return slopes;
        }
      }
    }
    coprime_.emplace(factor, divisor);
    return std::nullopt;
  }

  /// What is fixed comes first, so that it is worked out once. Divisors stay apart, lest they overflow.
  NodeId product(const Factors& factors) {
    NodeId result = Graph::one;
    for (const bool varying : {false, true}) {
      for (const int sign : {1, -1}) {
        for (const auto& [factor, exponent] : factors) {
          if (sign * exponent > 0 && survey_.varies(factor) == varying) {
            result = graph_.apply(sign > 0 ? Op::mul : Op::div, result, graph_.powi(factor, sign * exponent));
          }
        }
      }
    }
    return result;
  }

  Graph& graph_;
  Survey survey_;
  std::vector<bool> divides_;
  std::set<std::pair<NodeId, NodeId>> coprime_;  ///< Factors and divisors that share no zero that was found.
};

}  // namespace

std::vector<NodeId> cancel_removable_singularities(Graph& graph, std::span<const NodeId> formulas,
                                                   std::span<const Index> free) {
  Canceller canceller(graph, free);
  return rewrite(graph, formulas, [&](const Node& node, NodeId old) {
    if (node.op == Op::select) {
      return canceller.drop_guard(node, graph[old]);
    }
    return node.op == Op::mul || node.op == Op::div ? canceller.cancel(node) : no_node;
  });
}

}  // namespace arcfold
