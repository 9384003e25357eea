#include "core/model/box.hpp"

#include <cmath>

#include <fmt/core.h>

#include "core/graph/continuity.hpp"
#include "core/graph/execute.hpp"
#include "core/model/names.hpp"
#include "core/numbers/interval.hpp"
#include "support/constants.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

/// Encloses the nodes that the box depends on. What is undefined somewhere may have any value, so the least
/// of two upper bounds is still finite where only one of them is defined.
std::vector<Interval> enclose_bounds(const Model& model, std::span<const Definition::Limits> varied) {
  const Definition& definition = model.definition();
  const Graph& graph = definition.graph;
  auto parameters = list_of(model.parameters(), [](const auto& p) { return Interval(p.value.value()); });
  for (const auto& [name, lower, upper] : varied) {
    parameters[parameter_index(definition, name)] = {lower, upper};
  }
  std::vector<NodeId> formulas;
  for (const auto& [state, lower, upper] : definition.box_formulas) {
    formulas.insert(formulas.end(), {lower, upper});
  }
  std::erase(formulas, no_node);

  const std::vector<NodeId> needed = graph.reachable(formulas);
  std::vector<Interval> values(needed.empty() ? 0 : needed.back() + 1);
  const auto of = [&](NodeId operand) { return operand == no_node ? Interval() : values[operand]; };
  for (const NodeId id : needed) {
    const Node node = graph[id];
    if (node.op == Op::constant) {
      values[id] = graph.literal(id).value();
    } else if (node.op == Op::parameter) {
      values[id] = parameters[node.k];
    } else {
      const auto value = value_from<Interval>(node, values);
      const bool is_known = !value.is_empty() && is_defined(node.op, of(node.a), of(node.b), value);
      values[id] = is_known ? value : Interval::entire();
    }
  }
  return values;
}

double to_nine_digits(double x) { return Decimal::parse(fmt::format("{:.8e}", x)).value_or(x).value(); }

/// The upper end of an enclosure as a round number: the short decimal from which it differs only by rounding
/// errors, or else the next number of three digits above it.
double round_upper_end(const Interval& bound) {
  const double x = bound.hi;
  if (!std::isfinite(x)) {
    return infinity;
  }
  if (bound.lo == x || !std::isnormal(x)) {
    return x;
  }
  if (const double near = to_nine_digits(x); std::abs(near - x) <= 1e-14 * std::abs(x)) {
    return near;
  }
  const double step = std::pow(10.0, std::floor(std::log10(std::abs(x))) - 2);
  return to_nine_digits(std::ceil(x / step) * step);
}

}  // namespace

std::vector<Definition::Limits> default_box(const Model& model, std::span<const Definition::Limits> varied) {
  const Definition& definition = model.definition();
  if (definition.box_formulas.empty()) {
    return {};
  }
  const std::vector<Interval> values = enclose_bounds(model, varied);
  const auto of = [&](NodeId bound) { return bound == no_node ? Interval::entire() : values[bound]; };
  return list_of(definition.box_formulas, [&](const Definition::Bounds& bounds) {
    const auto [state, lower, upper] = bounds;
    // Subtracting from 0, unlike negating, never gives -0.
    Interval range(0.0 - round_upper_end(-of(lower)), round_upper_end(of(upper)) + 0.0);
    if (range.lo >= range.hi) {
      range = Interval::entire();
    }
    return Definition::Limits{definition.states[state].name, range.lo, range.hi};
  });
}

}  // namespace arcfold
