#include "proofs/algebra/evaluator.hpp"

#include <unordered_map>

#include "core/graph/derivative.hpp"
#include "support/lists.hpp"

namespace arcfold::proofs {
namespace {

Interval value_of(const Evaluator::Step& step, const Interval& a, const Interval& b) {
  switch (step.op) {
    case Op::add: return a + b;
    case Op::sub: return a - b;
    case Op::mul: return a * b;
    case Op::div: return a / b;
    case Op::neg: return -a;
    case Op::powi: return step.k == 2 ? abs(a) * abs(a) : image_under(step.op, a, step.k);
    default: return image_under(step.op, a, step.k);
  }
}

/// Whether the operation keeps away from zero because its operands do.
bool stays_nonzero(Op op, const Interval& a, const Interval& b, bool a_is_nonzero, bool b_is_nonzero) {
  const auto have_one_sign = [](const Interval& x, const Interval& y) {
    return (x.lo >= 0 && y.lo >= 0) || (x.hi <= 0 && y.hi <= 0);
  };
  switch (op) {
    case Op::add: return have_one_sign(a, b) && (a_is_nonzero || b_is_nonzero);
    case Op::sub: return have_one_sign(a, -b) && (a_is_nonzero || b_is_nonzero);
    case Op::mul: return a_is_nonzero && b_is_nonzero;
    case Op::div:
    case Op::neg:
    case Op::powi:
    case Op::sqrt: return a_is_nonzero;
    default: return op == Op::exp || op == Op::exprel;
  }
}

}  // namespace

bool is_analytic(Op op, const Interval& a, const Interval& b, bool a_is_nonzero, bool b_is_nonzero) {
  switch (op) {
    case Op::div: return b_is_nonzero || sign_of(b) != 0;
    case Op::sqrt:
    case Op::log: return a.lo > 0 || (a.lo == 0 && a_is_nonzero);
    case Op::tan: return sign_of(image_under(Op::cos, a)) != 0;
    case Op::asin:
    case Op::acos:
    case Op::atanh: return a.lo > -1 && a.hi < 1;
    default: return !has_kink(op) && op != Op::sinc && op != Op::pow && op != Op::atan2;
  }
}

Evaluator::Evaluator(const Graph& graph, std::span<const NodeId> outputs) {
  std::unordered_map<NodeId, Wide> fixed;
  std::unordered_map<NodeId, Index> positions;
  const auto position = [&](NodeId id) {
    if (positions.try_emplace(id, std::ssize(steps_)).second) {
      steps_.push_back({.k = static_cast<int>(constants_.size()), .constant = fixed.at(id).outward()});
      constants_.push_back(fixed.at(id));
    }
    return positions.at(id);
  };
  for (const NodeId id : graph.reachable(outputs)) {
    const Node node = graph[id];
    const NodeId second = node.b == no_node ? node.a : node.b;
    if (node.op == Op::constant) {
      fixed.emplace(id, Wide(graph.literal(id)));
    } else if (fixed.contains(node.a) && fixed.contains(second)) {
      fixed.emplace(id, apply(node.op, node.k, fixed.at(node.a), fixed.at(second)));
    } else {
      steps_.push_back(arity(node.op) == 0 ? Step{node.op, node.k}
                                           : Step{node.op, node.k, position(node.a), position(second)});
      positions.emplace(id, std::ssize(steps_) - 1);
    }
  }
  outputs_ = list_of(outputs, position);
}

Image Evaluator::over(const Box& inputs) const {
  Image image;
  Box values(steps_.size());
  std::vector<bool> is_nonzero(steps_.size());
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    const Step& step = steps_[i];
    if (step.op == Op::constant) {
      values[i] = step.constant;
      image.is_smooth = image.is_smooth && step.constant.is_bounded();
    } else if (step.op == Op::state) {
      values[i] = inputs[step.k];
    } else {
      const Interval& a = values[step.a];
      const Interval& b = values[step.b];
      image.is_smooth = image.is_smooth && is_analytic(step.op, a, b, is_nonzero[step.a], is_nonzero[step.b]);
      is_nonzero[i] = stays_nonzero(step.op, a, b, is_nonzero[step.a], is_nonzero[step.b]);
      values[i] = value_of(step, a, b);
    }
    values[i] = values[i].is_empty() ? Interval::entire() : values[i];
    is_nonzero[i] = is_nonzero[i] || sign_of(values[i]) != 0;
  }
  for (const Index output : outputs_) {
    image.values.push_back(values[output]);
    // A quotient by zero can make a zero out of factors that have none, as in 1 / (1 / x).
    image.is_nonzero.push_back(sign_of(values[output]) != 0 || (is_nonzero[output] && image.is_smooth));
  }
  return image;
}

std::vector<Wide> Evaluator::at(const std::vector<Wide>& inputs) const {
  std::vector<Wide> values;
  values.reserve(steps_.size());
  for (const Step& step : steps_) {
    if (arity(step.op) == 0) {
      values.push_back((step.op == Op::state ? inputs : constants_)[step.k]);
    } else {
      values.push_back(apply(step.op, step.k, values[step.a], values[step.b]));
    }
  }
  return list_of(outputs_, [&](Index output) { return values[output]; });
}

SmoothMap::SmoothMap(Graph& graph, std::span<const NodeId> formulas, Index inputs)
    : inputs_(inputs), values_(graph, formulas) {
  const std::vector<Partial> entries = differentiate(graph, formulas, leaves(graph, inputs)).entries;
  places_ = list_of(entries, [](const Partial& entry) { return std::pair(entry.row, entry.column); });
  // A slope can be smooth where its formula is not, as that of log(x) is for a negative x.
  std::vector<NodeId> all = list_of(entries, &Partial::node);
  append(all, formulas);
  slopes_ = Evaluator(graph, all);
}

std::optional<IntervalMatrix> SmoothMap::jacobian(const Box& box) const {
  const Image image = slopes_.over(box);
  if (!image.is_smooth || !is_bounded(image.values)) {
    return std::nullopt;
  }
  IntervalMatrix matrix(outputs(), inputs_);
  for (std::size_t k = 0; k < places_.size(); ++k) {
    matrix(places_[k].first, places_[k].second) = image.values[k];
  }
  return matrix;
}

Image SmoothMap::over(const Box& box) const {
  Image image = values_.over(box);
  const auto slopes = image.is_smooth && is_bounded(box) ? jacobian(box) : std::nullopt;
  if (!slopes) {
    return image;
  }
  const Box at_middle = values_.over(exactly(middle(box))).values;
  const Box changes = *slopes * list_of(box, [](const Interval& side) { return side - side.mid(); });
  for (Index i = 0; i < outputs(); ++i) {
    image.values[i] = intersect(image.values[i], at_middle[i] + changes[i]);
    image.is_nonzero[i] = image.is_nonzero[i] || sign_of(image.values[i]) != 0;
  }
  return image;
}

std::vector<NodeId> leaves(Graph& graph, Index count) {
  return list_of(positions_below(count), [&](Index k) { return graph.state(k); });
}

}  // namespace arcfold::proofs
