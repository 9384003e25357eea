#include "proofs/plane/absorbing_box.hpp"

#include "core/graph/derivative.hpp"
#include "core/graph/rewrite.hpp"
#include "proofs/algebra/evaluator.hpp"
#include "proofs/algebra/subdivision.hpp"

namespace arcfold::proofs {
namespace {

constexpr long most_cells = 400;

/// The formula with the leading power of a state factored out of each sum, for a state that is not zero. In
/// this form a quotient such as (1 + a y) / (1 + b y) keeps its bounds as y goes to infinity.
NodeId with_leading_powers(Graph& graph, NodeId formula, NodeId state) {
  struct Term {
    NodeId factor;
    int degree;
  };
  std::unordered_map<NodeId, Term> terms{{no_node, {no_node, 0}}};
  const auto times_power = [&](NodeId factor, int degree) {
    return graph.mul(factor, graph.powi(state, degree));
  };
  for (const NodeId id : subgraph(graph, formula)) {
    Node node = graph[id];
    const Term a = terms.at(node.a);
    const Term b = terms.at(node.b);
    const bool is_sum = node.op == Op::add || node.op == Op::sub;
    const bool is_product =
        node.op == Op::mul || node.op == Op::div || node.op == Op::neg || node.op == Op::powi;
    int degree = is_sum ? std::max(a.degree, b.degree) : 0;
    if (is_product) {
      degree = (node.op == Op::powi ? node.k : 1) * a.degree + (node.op == Op::div ? -b.degree : b.degree);
    }
    for (const auto& [operand, term] : {std::pair(&node.a, a), {&node.b, b}}) {
      *operand =
          is_product || *operand == no_node ? term.factor : times_power(term.factor, term.degree - degree);
    }
    terms[id] =
        id == state ? Term{Graph::one, 1} : Term{arity(node.op) == 0 ? id : graph.apply(node), degree};
  }
  return times_power(terms.at(formula).factor, terms.at(formula).degree);
}

/// The search for bounds, where the state `first` is limited whatever the other one is, as a prey is by its
/// carrying capacity. Below, that state is x with the rate per capita g, and the other is y with h.
class BoundFinder {
 public:
  BoundFinder(const Equations& equations, const Vector& scale, Index first, Effort& effort)
      : equations_(equations), scale_(scale), first_(first), effort_(effort), graph_(equations.graph) {}

  std::optional<Box> find() {
    const NodeId g = equations_.quotients[first_];
    const NodeId h = equations_.quotients[1 - first_];
    const Interval all(0.0, infinity);
    double x = scale_[first_] / 4;
    for (int doubling = 0; !is_below(g, 0.0, {x, infinity}, all); ++doubling, x *= 2) {
      if (doubling == 30) {
        return std::nullopt;
      }
    }
    double y = scale_[1 - first_] / 4;
    for (int doubling = 0; doubling < 40; ++doubling, y *= 2) {
      const Interval high(y, infinity);
      if (!grows_at_most_exponentially(h, high)) {
        continue;
      }
      if (is_below(h, 0.0, {0.0, x}, high)) {
        return box({0.0, x}, {0.0, y});
      }
      // A predator that does not limit itself is limited by its prey. While y is high, x falls faster than y
      // grows, until x is so low that y falls. Meanwhile y has grown by less than the factor by which x fell.
      double low = x / 2;
      for (int halving = 0; halving < 20 && !is_below(h, 0.0, {0.0, low}, high); ++halving) {
        low /= 2;
      }
      const double growth = Evaluator(graph_, std::array{h}).over(box({low, x}, high)).values.front().hi;
      if (std::isfinite(growth) && is_below(h, 0.0, {0.0, low}, high) &&
          is_below(g, -std::abs(growth), {low, x}, high)) {
        return box({0.0, x}, {0.0, (Interval(y) * x / low).hi});
      }
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Box box(const Interval& x, const Interval& y) const {
    return first_ == 0 ? Box{x, y} : Box{y, x};
  }

  /// Whether the formula has an upper bound that is less than `limit`.
  bool is_below(NodeId formula, double limit, const Interval& x, const Interval& y) {
    const SmoothMap map(graph_, std::array{formula}, 2);
    const Evaluator far_out(graph_, std::array{with_leading_powers(graph_, formula, graph_.state(0)),
                                               with_leading_powers(graph_, formula, graph_.state(1))});
    return static_cast<bool>(subdivide(box(x, y), scale_, most_cells, effort_, [&](const Box& cell) {
      const Box bounds = far_out.over(cell).values;
      return (cell[0].lo > 0 && bounds[0].hi < limit) || (cell[1].lo > 0 && bounds[1].hi < limit) ||
             map.over(cell).values.front().hi < limit;
    }));
  }

  /// Whether y cannot become infinite while x is still on its way down. That holds if h is bounded above, or
  /// if it does not rise with y, so that it is bounded by its values on a finite segment.
  bool grows_at_most_exponentially(NodeId h, const Interval& y) {
    std::unordered_map<NodeId, NodeId> direction{{graph_.state(1 - first_), Graph::one}};
    const NodeId slope = derivative_along(graph_, std::array{h}, direction).front();
    const Interval all(0.0, infinity);
    return is_below(slope, std::numeric_limits<double>::denorm_min(), all, y) ||
           is_below(h, infinity, all, y);
  }

  const Equations& equations_;
  const Vector& scale_;
  Index first_;
  Effort& effort_;
  Graph graph_;
};

}  // namespace

int uniform_sign(const Equations& equations, NodeId formula, const Box& box, const Vector& scale,
                 Effort& effort) {
  Graph graph = equations.graph;
  const SmoothMap map(graph, std::array{formula}, 2);
  int sign = 0;
  const Coverage coverage = subdivide(box, scale, most_cells, effort, [&](const Box& cell) {
    const int here = sign_of(map.over(cell).values.front());
    sign = sign == 0 ? here : sign;
    return here != 0 && here == sign;
  });
  return coverage ? sign : 0;
}

Outcome<Box> absorbing_box(const Equations& equations, const Vector& scale, Effort& effort) {
  const Evaluator rates(equations.graph, equations.quotients);
  const auto smooth = prove_smooth(rates, Box(2, {0.0, infinity}), scale, effort,
                                   [&](const Box& cell) { return equations.describe(cell); });
  if (!smooth) {
    return smooth.failure();
  }
  for (const Index first : {0, 1}) {
    if (const auto box = BoundFinder(equations, scale, first, effort).find()) {
      return *box;
    }
  }
  const auto spent = effort.spend(0);
  return spent ? Failure{Cause::diverged, "no bound on the orbits was found"} : spent.failure();
}

}  // namespace arcfold::proofs
