#include "core/graph/guard.hpp"

#include <algorithm>
#include <optional>

#include "core/graph/divided_difference.hpp"

namespace arcfold {
namespace {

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

}  // namespace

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

}  // namespace arcfold
