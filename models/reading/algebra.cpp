#include "models/reading/algebra.hpp"

#include <algorithm>
#include <cmath>

#include "core/graph/continuity.hpp"
#include "core/graph/execute.hpp"

namespace arcfold::reading {
namespace {

// A fused multiply-add gives the rounding error of a product exactly.
std::optional<double> exact_product(double a, double b) {
  return std::fma(a, b, -(a * b)) == 0.0 ? std::optional(a * b) : std::nullopt;
}

std::optional<double> exact_quotient(double a, double b) {
  return b != 0.0 && std::fma(a / b, b, -a) == 0.0 ? std::optional(a / b) : std::nullopt;
}

std::optional<double> exact_power(double base, double exponent) {
  if (std::floor(exponent) != exponent || std::abs(exponent) > 30) {
    return std::nullopt;
  }
  std::optional<double> power = 1.0;
  for (int i = 0; power && i < std::abs(exponent); ++i) {
    power = exact_product(*power, base);
  }
  return power && exponent < 0 ? exact_quotient(1.0, *power) : power;
}

}  // namespace

Algebra::Estimate Algebra::estimate_next() const {
  const auto id = static_cast<NodeId>(estimates_.size());
  const Node node = model_.graph[id];
  if (node.op == Op::constant) {
    return {model_.graph.literal(id).value(), Dependence::none};
  }
  if (node.op == Op::state || (node.op == Op::parameter && node.k == model_.time)) {
    return {0.0, Dependence::trajectory};
  }
  if (node.op == Op::parameter) {
    return {model_.parameters[node.k].value.value(), Dependence::parameters};
  }
  const auto of = [this](NodeId operand) { return operand == no_node ? Estimate{} : estimates_[operand]; };
  const Estimate a = of(node.a);
  const Estimate b = of(node.b);
  const Estimate c = of(node.c);
  const bool is_finite = std::isfinite(a.value) && std::isfinite(b.value) && std::isfinite(c.value);
  return {is_finite ? evaluate(node.op, node.k, a.value, b.value, c.value) : std::nan(""),
          std::max({a.dependence, b.dependence, c.dependence})};
}

Algebra::Estimate Algebra::estimate(NodeId id) {
  while (std::ssize(estimates_) <= id) {
    estimates_.push_back(estimate_next());
  }
  return estimates_[id];
}

Interval Algebra::bounds(NodeId id) {
  while (std::ssize(bounds_) <= id) {
    const auto next = static_cast<NodeId>(bounds_.size());
    const Node node = model_.graph[next];
    if (estimate(next).dependence != Dependence::none) {
      bounds_.push_back(Interval::entire());
    } else {
      bounds_.push_back(node.op == Op::constant ? Interval::enclosing(model_.graph.literal(next))
                                                : value_from<Interval>(node, bounds_));
    }
  }
  return bounds_[id];
}

std::optional<double> Algebra::exact_result(Op op, NodeId a, NodeId b) const {
  const auto x = model_.graph.exact_value(a);
  const auto y = b == no_node ? 0.0 : model_.graph.exact_value(b);
  if (!x || !y) {
    return std::nullopt;
  }
  switch (op) {
    case Op::mul: return exact_product(*x, *y);
    case Op::div: return exact_quotient(*x, *y);
    case Op::pow: return exact_power(*x, *y);
    case Op::add:
    case Op::sub:
    case Op::abs:
    case Op::sign:
    case Op::step:
    case Op::floor:
    case Op::min:
    case Op::max: return evaluate(op, 0, *x, *y, 0.0);
    default: return std::nullopt;
  }
}

/// The value of a step function of a constant whose enclosure lies clear of the jump.
std::optional<double> Algebra::settled_jump(Op op, NodeId a) {
  if (!has_jump(op)) {
    return std::nullopt;
  }
  const Interval operand = bounds(a);
  const auto result = evaluate<Interval>(op, 0, operand, {}, {});
  return operand.is_bounded() && result.lo == result.hi ? std::optional(result.lo) : std::nullopt;
}

NodeId Algebra::operator()(Op op, NodeId a, NodeId b, NodeId c) {
  auto result = exact_result(op, a, b);
  if (!result) {
    result = settled_jump(op, a);
  }
  return result && Decimal(*result).is_exact() ? number(*result) : model_.graph.apply(op, a, b, c);
}

}  // namespace arcfold::reading
