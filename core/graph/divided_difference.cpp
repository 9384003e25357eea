#include "core/graph/divided_difference.hpp"

#include <algorithm>

#include "core/graph/rewrite.hpp"

namespace arcfold {
namespace {

// These limits keep the work in proportion to the size of the graph.
constexpr std::size_t most_loci = 16;
constexpr std::size_t most_parts = 256;
constexpr int highest_power = 64;

constexpr NodeId zero = Graph::zero;
constexpr NodeId one = Graph::one;

/// Values of the operands of a node that give it the value y.
std::vector<Locus> undo(Graph& g, Survey& survey, const Node& node, NodeId y) {
  const auto [op, a, b, c, k] = node;
  switch (op) {
    case Op::add: return {{a, g.sub(y, b)}, {b, g.sub(y, a)}};
    case Op::sub: return {{a, g.add(y, b)}, {b, g.sub(a, y)}};
    case Op::neg: return {{a, g.neg(y)}};
    case Op::div: return {{a, g.mul(y, b)}};
    case Op::mul:
      if (y == zero) {
        return {{a, y}, {b, y}};
      }
      // A factor that varies may pass through zero.
      if (survey.varies(a) && survey.varies(b)) {
        return {};
      }
      return {survey.varies(a) || survey.is_number(b) ? Locus{a, g.div(y, b)} : Locus{b, g.div(y, a)}};
    case Op::sqrt: return {{a, g.powi(y, 2)}};
    default: break;
  }
  if (arity(op) != 1) {
    return {};
  }
  NodeId root = no_node;
  if (g[y].op == op && g[y].k == k) {
    root = g[y].a;
  } else if (g.apply({.op = op, .a = zero, .k = k}) == y) {
    root = zero;
  } else if ((op == Op::log && y == zero) || (op == Op::powi && y == one)) {
    root = one;
  } else if (op == Op::powi && k == 2 && g[y].op == Op::constant && g.literal(y).value() > 0) {
    root = g.apply(Op::sqrt, y);
  } else {
    return {};
  }
  if (op == Op::powi && k % 2 == 0 && root != zero) {
    return {{a, root}, {a, g.neg(root)}};
  }
  return {{a, root}};
}

NodeId half(Graph& g, NodeId a) { return g.mul(g.constant(0.5), a); }

/// (a^k - a0^k) / (a - a0), by Horner's rule.
NodeId power_slope(Graph& g, int k, NodeId a, NodeId a0) {
  if (a0 == zero) {
    return g.powi(a, k - 1);
  }
  if (k > highest_power) {
    return no_node;
  }
  NodeId sum = one;
  for (int j = 1; j < k; ++j) {
    sum = g.add(g.mul(sum, a), g.powi(a0, j));
  }
  return sum;
}

/// The slope from 0 to a of the k-th derivative of exprel or sinc. Both are integrals of t^k e^(zt), whose
/// slope from 0 to z is the integral of (1 - t^(k+1)) e^(zt) / (k+1).
NodeId integral_slope(Graph& g, const Node& node) {
  const auto [op, a, b, c, k] = node;
  NodeId first = g.apply(op, a);
  if (op == Op::sinc) {
    first = k % 2 == 1 ? first : g.mul(half(g, a), g.powi(g.apply(op, half(g, a)), 2));
    first = k % 4 < 2 ? g.neg(first) : first;
  }
  return g.div(g.sub(first, g.apply({.op = op, .a = a, .k = k + 1})), g.constant(k + 1));
}

/// The slope from a0 to a of a sine or cosine, circular or hyperbolic: its derivative at the middle, times
/// sin(h)/h or sinh(h)/h of half the distance.
NodeId wave_slope(Graph& g, Op op, NodeId a, NodeId a0) {
  const auto ratio = [&](NodeId h) {
    return op == Op::sin || op == Op::cos
               ? g.apply(Op::sinc, h)
               : half(g, g.add(g.apply(Op::exprel, h), g.apply(Op::exprel, g.neg(h))));
  };
  if (a0 == zero && (op == Op::sin || op == Op::sinh)) {
    return ratio(a);
  }
  const NodeId middle = half(g, g.add(a, a0));
  const NodeId derivative = op == Op::cos   ? g.neg(g.apply(Op::sin, middle))
                            : op == Op::sin ? g.apply(Op::cos, middle)
                                            : g.apply(op == Op::sinh ? Op::cosh : Op::sinh, middle);
  return g.mul(derivative, ratio(half(g, g.sub(a, a0))));
}

/// h coth h, as the mean of 1/exprel(2h) and 1/exprel(-2h).
NodeId times_coth(Graph& g, NodeId h) {
  const auto part = [&](double factor) {
    return g.div(g.constant(0.5), g.apply(Op::exprel, g.mul(g.constant(factor), h)));
  };
  const NodeId rising = part(2);
  return g.add(rising, part(-2));
}

/// (y - y0) / (a - a0) for the function of one operand at node y. That of an inverse function is the
/// reciprocal of the function's own, from y0 to y.
NodeId function_slope(Graph& g, NodeId y, NodeId y0, NodeId a0) {
  const Node node = g[y];
  const NodeId a = node.a;
  const NodeId run = g.sub(a, a0);
  const auto secant = [&](NodeId tangent) { return g.apply(Op::sqrt, g.add(one, g.powi(tangent, 2))); };
  switch (node.op) {
    case Op::neg: return g.neg(one);
    case Op::powi: return power_slope(g, node.k, a, a0);
    case Op::sqrt: return a0 == zero ? no_node : g.div(one, g.add(y, y0));
    case Op::exp: return g.mul(y0, g.apply(Op::exprel, run));
    case Op::log: return g.div(one, g.mul(a0, g.apply(Op::exprel, g.sub(y, y0))));
    case Op::exprel:
    case Op::sinc: return a0 == zero ? integral_slope(g, node) : no_node;
    case Op::sin:
    case Op::cos:
    case Op::sinh:
    case Op::cosh: return wave_slope(g, node.op, a, a0);
    case Op::asin: return g.div(one, wave_slope(g, Op::sin, y, y0));
    case Op::acos: return g.div(one, wave_slope(g, Op::cos, y, y0));
    case Op::tan: return g.div(g.apply(Op::sinc, run), g.mul(g.apply(Op::cos, a), g.apply(Op::cos, a0)));
    case Op::atan: return g.div(one, g.mul(g.mul(secant(a), secant(a0)), g.apply(Op::sinc, g.sub(y, y0))));
    case Op::tanh: return g.div(g.sub(one, g.mul(y, y0)), times_coth(g, run));
    case Op::asinh: return g.div(one, wave_slope(g, Op::sinh, y, y0));
    case Op::atanh: return g.div(times_coth(g, g.sub(y, y0)), g.sub(one, g.mul(a, a0)));
    default: return no_node;
  }
}

}  // namespace

std::vector<Locus> likely_zeros(Graph& graph, Survey& survey, NodeId formula) {
  std::vector<Locus> loci{{formula, zero}};
  for (std::size_t next = 0; next < loci.size() && loci.size() < most_loci; ++next) {
    for (const Locus& inner : undo(graph, survey, graph[loci[next].x], loci[next].x0)) {
      if (!survey.is_number(inner.x)) {
        loci.push_back(inner);
      }
    }
  }
  return loci;
}

DividedDifference::DividedDifference(Graph& graph, Survey& survey, NodeId formula, Locus locus)
    : graph_(graph), survey_(survey), formula_(formula), x_(locus.x), parts_{{locus.x, {locus.x0, one}}} {
  for (std::vector<NodeId> pending{formula}; !pending.empty() && is_small_;) {
    const NodeId id = pending.back();
    pending.pop_back();
    if (id != no_node && survey.may_hold(id, x_) && parts_.try_emplace(id).second) {
      std::ranges::copy(graph[id].operands(), std::back_inserter(pending));
    }
    is_small_ = parts_.size() <= most_parts;
  }
  for (auto& [id, part] : parts_) {
    if (is_small_ && id != x_) {
      part.value = substitute(id);
    }
  }
}

bool DividedDifference::is_defined_throughout(NodeId id) {
  const Node node = graph_[id];
  if (survey_.is_always_defined(id)) {
    return true;
  }
  return std::ranges::any_of(unconditional_parts(graph_, formula_), [&](NodeId part) {
    return part == id || (node.op == Op::div && graph_[part].op == Op::div && graph_[part].b == node.b);
  });
}

bool DividedDifference::has_locus_throughout() {
  return std::ranges::all_of(subgraph(graph_, value_of(x_)),
                             [this](NodeId id) { return is_defined_throughout(id); });
}

NodeId DividedDifference::substitute(NodeId id) {
  const Node old = graph_[id];
  const Node node{old.op, value_of(old.a), value_of(old.b), value_of(old.c), old.k};
  if (node == old) {
    return id;
  }
  // A product has the factor x - x0 if one operand has, whatever the other one is at x0.
  const bool has_factor = node.op == Op::mul ? node.a == zero || node.b == zero
                                             : node.op == Op::div && node.a == zero && old.a != zero;
  const bool lacks_operand = std::ranges::count(node.operands(), no_node) > 3 - arity(node.op);
  const bool has_own_divisor = node.op == Op::div && node.b == old.b;
  if (node.op == Op::div && !lacks_operand && !has_own_divisor) {
    is_defined_ = is_defined_ && (node.b == one || is_defined_throughout(graph_.div(one, node.b)));
  }
  if (has_factor || lacks_operand) {
    return has_factor ? zero : no_node;
  }
  if (node.op == Op::log && survey_.cancels(graph_.sub(node.a, one))) {
    return zero;
  }
  if (node.op == Op::sinc && node.a == zero && node.k % 2 == 1) {
    return zero;
  }
  if ((node.op == Op::exprel || node.op == Op::sinc) && node.a == zero) {
    return graph_.div(graph_.constant(node.op == Op::sinc && node.k % 4 == 2 ? -1.0 : 1.0),
                      graph_.constant(node.k + 1));
  }
  // The root of a square is its base only where that has a known sign.
  if (const Node radicand = graph_[node.a];
      node.op == Op::sqrt && radicand.op == Op::powi && radicand.k == 2) {
    if (const Interval base = survey_.range(radicand.a); base.lo >= 0 || base.hi <= 0) {
      return base.lo >= 0 ? radicand.a : graph_.neg(radicand.a);
    }
  }
  const NodeId value = graph_.apply(node);
  if (!has_own_divisor && !is_defined_throughout(value)) {
    is_defined_ = false;
    return no_node;
  }
  return survey_.cancels(value) ? zero : value;
}

/// The slopes of sqrt, asin and acos are infinite where the operand and its value at x0 both lie at the end
/// of the domain. That is harmless only if it happens at x = x0 alone.
bool DividedDifference::has_finite_slope(NodeId id) {
  const Node node = graph_[id];
  if (node.op != Op::sqrt && node.op != Op::asin && node.op != Op::acos) {
    return true;
  }
  const Interval at_locus = survey_.range(value_of(node.a));
  return (node.op == Op::sqrt ? at_locus.lo > 0 : at_locus.magnitude() < 1) ||
         survey_.range(slope_of(node.a)).mignitude() > 0;
}

NodeId DividedDifference::chain_rule(NodeId id) {
  Graph& g = graph_;
  const auto [op, a, b, c, k] = g[id];
  const NodeId da = slope_of(a);
  const NodeId db = slope_of(b);
  if (da == zero && db == zero && slope_of(c) == zero) {
    return zero;
  }
  // A missing slope does no harm where it is multiplied by zero.
  const auto apply = [&](Op operation, NodeId x, NodeId y) {
    if (operation == Op::mul && (x == zero || y == zero)) {
      return zero;
    }
    return x == no_node || y == no_node ? no_node : g.apply(operation, x, y);
  };
  switch (op) {
    case Op::add:
    case Op::sub: return apply(op, da, db);
    case Op::mul: {
      const bool is_b_held = value_of(a) != zero;
      const NodeId first = apply(Op::mul, da, is_b_held ? value_of(b) : b);
      return apply(Op::add, first, apply(Op::mul, is_b_held ? a : value_of(a), db));
    }
    case Op::div: return apply(Op::div, apply(Op::sub, da, apply(Op::mul, value_of(id), db)), b);
    default:
      if (arity(op) != 1 || da == no_node || value_of(id) == no_node || !has_finite_slope(id)) {
        return no_node;
      }
      return apply(Op::mul, function_slope(g, id, value_of(id), value_of(a)), da);
  }
}

NodeId DividedDifference::slope() {
  for (auto& [id, part] : parts_) {
    if (id != x_) {
      part.slope = chain_rule(id);
    }
  }
  return slope_of(formula_);
}

}  // namespace arcfold
