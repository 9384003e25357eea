#include "core/graph/removable.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "core/graph/divided_difference.hpp"
#include "core/graph/rewrite.hpp"

namespace arcfold {
namespace {

// Larger formulas are taken as one factor or term, which keeps the work linear in the size of the graph.
constexpr std::size_t most_parts = 128;
/// A higher power is not taken apart, since its parts could overflow where it does not.
constexpr int highest_power = 8;

/// A product, as the exponent of each factor. A divisor's is negative.
class Factors {
 public:
  Factors(Graph& graph, Survey& survey) : graph_(graph), survey_(survey) {}

  /// Multiplies the product by a power of a formula, factor by factor.
  void multiply(NodeId formula, int exponent) {
    std::vector<std::pair<NodeId, int>> pending{{formula, exponent}};
    for (std::size_t next = 0; next < pending.size(); ++next) {
      const auto [id, power] = pending[next];
      const Node node = graph_[id];
      const bool has_room = pending.size() < most_parts;
      if (has_room && (node.op == Op::mul || node.op == Op::div)) {
        pending.emplace_back(node.a, power);
        pending.emplace_back(node.b, node.op == Op::mul ? power : -power);
      } else if (has_room && node.op == Op::neg) {
        pending.emplace_back(node.a, power);
        pending.emplace_back(graph_.neg(Graph::one), power % 2);
      } else if (has_room && node.op == Op::powi && node.k <= highest_power / std::max(std::abs(power), 1)) {
        pending.emplace_back(node.a, power * node.k);
      } else {
        if (exponents_[id] * power < 0 && survey_.varies(id)) {
          cancelled_.push_back(id);
        }
        exponents_[id] += power;
      }
    }
  }

  /// Divides it by a power of one of its own factors, as part of a substitution.
  void remove(NodeId factor, int exponent) { exponents_[factor] -= exponent; }

  [[nodiscard]] const std::map<NodeId, int>& exponents() const { return exponents_; }
  /// The factors that vary and have met their own reciprocal.
  [[nodiscard]] const std::vector<NodeId>& cancelled() const { return cancelled_; }

  /// The product as a formula.
  /// What is fixed comes first, so that it is worked out once. Divisors stay apart, lest they overflow.
  [[nodiscard]] NodeId formula() const {
    NodeId result = Graph::one;
    for (const bool varying : {false, true}) {
      for (const int sign : {1, -1}) {
        for (const auto& [factor, exponent] : exponents_) {
          if (sign * exponent > 0 && survey_.varies(factor) == varying) {
            result = graph_.apply(sign > 0 ? Op::mul : Op::div, result, graph_.powi(factor, sign * exponent));
          }
        }
      }
    }
    return result;
  }

 private:
  Graph& graph_;
  Survey& survey_;
  std::map<NodeId, int> exponents_;
  std::vector<NodeId> cancelled_;
};

/// A formula as c/d, where d holds the states by whose powers it is divided.
struct Fraction {
  NodeId c = Graph::one;
  NodeId d = Graph::one;
};

/// The same for a product of states and other factors, among which a real power is not examined.
Fraction plain_fraction(Graph& graph, Survey& survey, NodeId formula) {
  Factors above(graph, survey);
  above.multiply(formula, 1);
  NodeId d = Graph::one;
  for (const auto& [factor, exponent] : std::map(above.exponents())) {
    if (graph[factor].op == Op::state && exponent < 0) {
      d = graph.mul(d, graph.powi(factor, -exponent));
      above.remove(factor, exponent);
    }
  }
  return d == Graph::one || !above.cancelled().empty() ? Fraction{formula} : Fraction{above.formula(), d};
}

/// The same for a real power: (c/d)^e = c^e/d^e for positive c and e, and q^e = 1/q^(-e) for negative e.
Fraction power_fraction(Graph& graph, Survey& survey, NodeId power) {
  const auto [op, base, exponent, c, k] = graph[power];
  const Fraction inner = plain_fraction(graph, survey, base);
  const bool vanishes = plain_fraction(graph, survey, graph.div(Graph::one, base)).d != Graph::one;
  if ((inner.d != Graph::one) == vanishes || !(survey.range(exponent).magnitude() <= highest_power)) {
    return {power};
  }
  if (vanishes) {
    return survey.range(exponent).hi < 0 ? Fraction{Graph::one, graph.apply(op, base, graph.neg(exponent))}
                                         : Fraction{power};
  }
  return survey.range(exponent).lo > 0 && survey.range(inner.c).lo > 0
             ? Fraction{graph.apply(op, inner.c, exponent), graph.apply(op, inner.d, exponent)}
             : Fraction{power};
}

Fraction as_fraction(Graph& graph, Survey& survey, NodeId term) {
  Fraction whole = plain_fraction(graph, survey, term);
  Factors above(graph, survey);
  above.multiply(whole.c, 1);
  const NodeId before = whole.d;
  for (const auto& [factor, exponent] : std::map(above.exponents())) {
    if (graph[factor].op != Op::pow || exponent != 1) {
      continue;
    }
    if (const Fraction part = power_fraction(graph, survey, factor); part.d != Graph::one) {
      above.remove(factor, 1);
      above.multiply(part.c, 1);
      whole.d = graph.mul(whole.d, part.d);
    }
  }
  if (!above.cancelled().empty()) {
    return {term};
  }
  return whole.d == before ? whole : Fraction{above.formula(), whole.d};
}

/// The terms of a sum, each with whether it is subtracted. Empty if there are many.
std::vector<std::pair<NodeId, bool>> terms_of(const Graph& graph, NodeId sum) {
  constexpr std::size_t most_terms = 16;
  std::vector<std::pair<NodeId, bool>> terms;
  for (std::vector pending{std::pair(sum, false)}; !pending.empty();) {
    const auto [id, is_subtracted] = pending.back();
    pending.pop_back();
    if (const Node node = graph[id]; node.op == Op::add || node.op == Op::sub) {
      pending.emplace_back(node.b, is_subtracted != (node.op == Op::sub));
      pending.emplace_back(node.a, is_subtracted);
    } else {
      terms.emplace_back(id, is_subtracted);
    }
    if (terms.size() + pending.size() > most_terms) {
      return {};
    }
  }
  return terms;
}

/// A sum r + c/d as (r d + c)/d. A sum with two such terms, as in 1/x + 1/y, is left alone, since that form
/// would be 0/0 where both divisors vanish.
std::optional<Fraction> sum_as_fraction(Graph& graph, Survey& survey, NodeId sum) {
  auto terms = terms_of(graph, sum);
  std::vector<Fraction> poles;
  if (terms.size() > 1) {
    std::erase_if(terms, [&](const auto& term) {
      const auto [c, d] = as_fraction(graph, survey, term.first);
      if (d != Graph::one) {
        poles.push_back({term.second ? graph.neg(c) : c, d});
      }
      return d != Graph::one;
    });
  }
  if (poles.size() != 1) {
    return std::nullopt;
  }
  NodeId rest = Graph::zero;
  for (const auto& [term, is_subtracted] : terms) {
    rest = graph.apply(is_subtracted ? Op::sub : Op::add, rest, term);
  }
  return Fraction{graph.add(graph.mul(rest, poles[0].d), poles[0].c), poles[0].d};
}

/// A quotient whose divisor has a factor r + c/d, with d a power of states, as in the Hill function
/// 1/(1 + (k/x)^n). Written with 1/(r + c/d) = d/(r d + c), it is smooth at d = 0, and has there the value
/// that 1/0 = infinity gave it. `no_node` if the divisor has no such factor.
NodeId without_inner_fraction(Graph& graph, Survey& survey, NodeId dividend, NodeId divisor) {
  if (!survey.varies(divisor)) {
    return no_node;
  }
  Factors below(graph, survey);
  below.multiply(divisor, 1);
  bool has_changed = false;
  for (const auto& [factor, exponent] : std::map(below.exponents())) {
    if (const auto cleared = exponent > 0 ? sum_as_fraction(graph, survey, factor) : std::nullopt) {
      below.remove(factor, exponent);
      below.multiply(cleared->c, exponent);
      dividend = graph.mul(dividend, graph.powi(cleared->d, exponent));
      has_changed = true;
    }
  }
  return has_changed && below.cancelled().empty() ? graph.div(dividend, below.formula()) : no_node;
}

/// A guard that is wider than this may be meant as part of the model.
constexpr double widest_guard = 1e-4;

/// A condition that only asks whether |w| is below a small width, which may be zero.
struct Guard {
  NodeId w;
  double width;
  bool holds_away;  ///< Whether the condition is true away from w = 0.
};

std::optional<Guard> as_guard(const Graph& graph, NodeId condition) {
  Node test = graph[condition];
  bool is_negated = false;
  if (test.op == Op::sub && test.a == Graph::one && graph[test.b].op == Op::step) {
    is_negated = true;
    test = graph[test.b];
  } else if (test.op == Op::select && std::max(test.b, test.c) == Graph::one) {
    is_negated = test.b == Graph::zero;
    test = graph[test.a];
  }
  if (test.op == Op::sign) {
    return Guard{test.a, 0.0, !is_negated};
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
  return Guard{size.a, std::max(graph.literal(width).value(), 0.0), size_leads != is_negated};
}

/// Whether both branches stay within a thousandth of one value while x - x0 keeps within `offset`.
bool barely_change(Survey& survey, const Node& conditional, const Locus& locus, const Interval& offset) {
  const Interval within = survey.range(locus.x0) + offset;
  const Interval values =
      hull(survey.range(conditional.b, locus.x, within), survey.range(conditional.c, locus.x, within));
  return values.width() <= 1e-3 * values.mignitude();
}

/// The branch of a conditional that holds away from a 0/0, if the conditional is only a guard against it, as
/// in "if |x| < 1e-6 then 1 else sin(x)/x"; otherwise `no_node`. That takes a proof of two things. The other
/// branch supplies exactly the limit, and across the guard's width both stay within a thousandth of it.
///
/// In `node` the 0/0 has been cancelled, and in `written` it has not.
NodeId unguarded(Graph& graph, Survey& survey, const Node& node, const Node& written) {
  const auto guard = as_guard(graph, node.a);
  if (!guard) {
    return no_node;
  }
  const NodeId away = guard->holds_away ? node.b : node.c;
  for (const Locus& locus : likely_zeros(graph, survey, guard->w)) {
    const auto at_locus = [&](NodeId formula) { return DividedDifference(graph, survey, formula, locus); };
    const DividedDifference limit = at_locus(away);
    const DividedDifference supplied = at_locus(guard->holds_away ? node.c : node.b);
    if (!limit.is_defined() || !supplied.is_defined() ||
        at_locus(guard->holds_away ? written.b : written.c).is_defined() ||
        !survey.cancels(graph.sub(limit.value(), supplied.value()))) {
      continue;
    }
    // With w = s (x - x0) and s never zero, the guard holds near this locus and nowhere else.
    DividedDifference w = at_locus(guard->w);
    const NodeId slope = w.value() == Graph::zero ? w.slope() : no_node;
    if (slope == no_node || !(survey.range(slope).mignitude() > 0)) {
      continue;
    }
    if (guard->width == 0 ||
        barely_change(survey, node, locus, Interval(-guard->width, guard->width) / survey.range(slope))) {
      return away;
    }
  }
  return no_node;
}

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
