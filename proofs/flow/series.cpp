#include "proofs/flow/series.hpp"

#include "core/graph/derivative.hpp"
#include "core/graph/rewrite.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

bool is_function(Op op) { return arity(op) == 1 && op != Op::neg && op != Op::powi; }

Interval values_of(const Interval& x) { return x; }
Interval values_of(const TaylorModel& x) { return x.range(); }
Interval reciprocal(const Interval& x) { return 1.0 / x; }

NodeId by_squaring(Graph& graph, NodeId base, int exponent) {
  if (exponent <= 2) {
    return graph.powi(base, exponent);
  }
  return exponent % 2 == 0 ? graph.powi(by_squaring(graph, base, exponent / 2), 2)
                           : graph.mul(base, by_squaring(graph, base, exponent - 1));
}

/// Leaves squares as the only powers, and only functions whose derivatives close on finitely many.
std::vector<NodeId> simplified(Graph& graph, std::span<const NodeId> formulas) {
  return rewrite(graph, formulas, [&](const Node& node, NodeId /*old*/) {
    if (node.op != Op::exprel) {
      return node.op == Op::powi ? by_squaring(graph, node.a, node.k) : no_node;
    }
    const NodeId power = graph.apply(Op::exp, node.a);
    NodeId value = graph.div(graph.sub(power, Graph::one), node.a);
    for (int j = 1; j <= node.k; ++j) {
      value = graph.div(graph.sub(power, graph.mul(graph.constant(j), value)), node.a);
    }
    return value;
  });
}

/// Each function among the parts of the formulas, with its derivative, and so on for the parts of those.
std::map<NodeId, NodeId> slopes_of_functions(Graph& graph, std::vector<NodeId> formulas) {
  std::map<NodeId, NodeId> slopes;
  for (std::size_t known = 0; known < formulas.size();) {
    known = formulas.size();
    for (const NodeId id : graph.reachable(formulas)) {
      if (is_function(graph[id].op) && !slopes.contains(id)) {
        std::unordered_map<NodeId, NodeId> direction{{graph[id].a, Graph::one}};
        slopes[id] = derivative_along(graph, std::array{id}, direction).front();
        formulas.push_back(slopes[id]);
      }
    }
  }
  return slopes;
}

}  // namespace

SolutionSeries::SolutionSeries(Graph& graph, std::span<const NodeId> rates)
    : SolutionSeries(graph, rates, true) {}

SolutionSeries::SolutionSeries(Graph& graph, std::span<const NodeId> rates, bool takes_taylor_models) {
  const Index n = std::ssize(rates);
  std::vector<NodeId> outputs = simplified(graph, rates);
  for (const auto& [function, slope] : slopes_of_functions(graph, outputs)) {
    outputs.insert(outputs.end(), {function, slope});
  }
  const Evaluator code(graph, outputs);
  const auto& steps = code.steps();
  const auto row = [&](Index position) {
    return steps[position].op == Op::state ? steps[position].k : n + position;
  };
  std::map<Index, Index> slopes;
  for (Index i = n; i < std::ssize(outputs); i += 2) {
    slopes[code.outputs()[i]] = row(code.outputs()[i + 1]);
  }
  rates_ = list_of(std::span(code.outputs()).first(n), row);
  rows_ = n + std::ssize(steps);
  for (Index i = 0; i < std::ssize(steps); ++i) {
    const Op op = steps[i].op;
    if (op == Op::state) {
      continue;
    }
    Rule rule{.step = steps[i],
              .result = row(i),
              .spare = op == Op::div || is_function(op) ? rows_++ : 0,
              .slope = is_function(op) ? slopes.at(i) : 0,
              .a_is_constant = steps[steps[i].a].op == Op::constant,
              .b_is_constant = steps[steps[i].b].op == Op::constant};
    rule.step.a = row(rule.step.a);
    rule.step.b = row(rule.step.b);
    rules_.push_back(rule);
    if (takes_taylor_models && is_function(op) && !functions_.contains(op)) {
      Graph own;
      const std::array system{Graph::one, own.apply(op, own.state(0))};
      functions_[op] = std::make_shared<const SolutionSeries>(SolutionSeries(own, system, false));
    }
  }
}

TaylorModel SolutionSeries::compose(Op op, const TaylorModel& a) const {
  if (a.terms == 1) {
    return image_under(op, a.range());
  }
  // Taylor's formula about the constant term, with Lagrange's remainder.
  constexpr int degree = TaylorModel::most_terms + 3;
  const Interval centre = a.coefficients[0];
  SeriesTable<Interval> at_centre;
  SeriesTable<Interval> throughout;
  const SolutionSeries& function = *functions_.at(op);
  if (!function.expand(Box{centre, 0.0}, degree, at_centre) ||
      !function.expand(Box{a.range(), 0.0}, degree + 1, throughout)) {
    return Interval::entire();
  }
  TaylorModel offset = a;
  offset.coefficients[0] = 0.0;
  TaylorModel sum = throughout[1][degree + 1] * (degree + 1);
  for (int p = degree - 1; p >= 0; --p) {
    sum = sum * offset + (p == 0 ? at_centre[1][1] : at_centre[1][p + 1] * (p + 1));
  }
  return sum;
}

template <class T>
bool SolutionSeries::begin(const Rule& rule, SeriesTable<T>& table) const {
  const Op op = rule.step.op;
  const T& a = table[rule.step.a][0];
  const T& b = table[rule.step.b][0];
  T& result = table[rule.result][0];
  switch (op) {
    case Op::constant: result = rule.step.constant; break;
    case Op::add: result = a + b; break;
    case Op::sub: result = a - b; break;
    case Op::neg: result = -a; break;
    case Op::mul:
    case Op::powi: result = a * b; break;
    case Op::div:
      table[rule.spare][0] = reciprocal(b);
      result = a * table[rule.spare][0];
      break;
    default: result = compose(op, a);
  }
  if constexpr (std::is_same_v<T, Interval>) {
    result = op == Op::powi ? abs(a) * abs(a) : result;
  }
  return values_of(result).is_bounded() && is_analytic(op, values_of(a), values_of(b));
}

template <class T>
bool SolutionSeries::expand(const std::vector<T>& start, int order, SeriesTable<T>& table) const {
  const Index n = std::ssize(rates_);
  table.resize(rows_, order);
  for (Index i = 0; i < n; ++i) {
    table[i][0] = start[i];
  }
  if (!std::ranges::all_of(rules_, [&](const Rule& rule) { return begin(rule, table); })) {
    return false;
  }
  for (int k = 1; k <= order; ++k) {
    const T share = Interval(1.0) / k;
    for (Index i = 0; i < n; ++i) {
      table[i][k] = k == 1 ? table[rates_[i]][0] : table[rates_[i]][k - 1] * share;
    }
    for (std::size_t r = 0; r < rules_.size() && k < order; ++r) {
      const Rule& rule = rules_[r];
      const T* const a = table[rule.step.a];
      const T* const b = table[rule.step.b];
      T* const y = table[rule.result];
      T* const spare = table[rule.spare];
      switch (rule.step.op) {
        case Op::constant: y[k] = T(); break;
        case Op::add: y[k] = a[k] + b[k]; break;
        case Op::sub: y[k] = a[k] - b[k]; break;
        case Op::neg: y[k] = -a[k]; break;
        case Op::mul:
        case Op::powi:
          y[k] =
              rule.b_is_constant ? convolve(a + k, b, 1) : convolve(a, b + k, rule.a_is_constant ? 1 : k + 1);
          break;
        case Op::div:  // From b y = a.
          y[k] = (rule.b_is_constant ? a[k] : a[k] - convolve(y, b + k, k)) * spare[0];
          break;
        default:  // From y' = f'(a) a'.
          spare[k] = a[k] * T(k);
          y[k] = convolve(table[rule.slope], spare + k, k) * share;
      }
    }
  }
  return std::ranges::all_of(positions_below(n), [&](Index i) {
    return std::all_of(table[i], table[i] + order + 1,
                       [](const T& term) { return values_of(term).is_bounded(); });
  });
}

template bool SolutionSeries::expand(const std::vector<Interval>&, int, SeriesTable<Interval>&) const;
template bool SolutionSeries::expand(const std::vector<TaylorModel>&, int, SeriesTable<TaylorModel>&) const;

}  // namespace arcfold::proofs
