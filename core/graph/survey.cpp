#include "core/graph/survey.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/graph/continuity.hpp"
#include "core/graph/execute.hpp"
#include "core/graph/expanded.hpp"
#include "core/graph/rewrite.hpp"

namespace arcfold {

Survey::Survey(const Graph& graph, const std::vector<Assignment>& parameters, std::span<const Index> free,
               std::span<const Interval> ranges, FunctionImage image)
    : graph_(graph),
      parameters_(parameters),
      free_(free),
      free_ranges_(ranges),
      image_(image),
      expanded_(std::make_unique<Expanded>(graph)) {}

Survey::Survey(const Graph& graph, std::span<const Index> nonnegative)
    : graph_(graph), nonnegative_(nonnegative), expanded_(std::make_unique<Expanded>(graph)) {}

Survey::~Survey() = default;

std::uint64_t Survey::traits(NodeId id) {
  while (std::ssize(traits_) <= id) {
    const Node node = graph_[static_cast<NodeId>(traits_.size())];
    std::uint64_t bits = 0;
    if (node.op == Op::state) {
      bits = varying | 4ULL << static_cast<unsigned>(node.k % 31);
    } else if (node.op == Op::parameter) {
      bits = (std::ranges::count(free_, node.k) > 0 ? varying : 0) |
             4ULL << static_cast<unsigned>(31 + node.k % 31);
    }
    for (const NodeId operand : node.operands()) {
      bits |= operand == no_node ? 0 : traits_[operand];
    }
    traits_.push_back(bits | (has_kink(node.op) && (bits & varying) != 0 ? kinked : 0));
  }
  return traits_[id];
}

double Survey::sample(NodeId id) {
  while (std::ssize(samples_) <= id) {
    const auto next = static_cast<NodeId>(samples_.size());
    const Node node = graph_[next];
    if (arity(node.op) > 0) {
      samples_.push_back(value_from<double>(node, samples_));
    } else {
      samples_.push_back(node.op == Op::constant ? graph_.literal(next).value() : 1 + std::sin(next) / 2);
    }
  }
  return samples_[id];
}

bool Survey::cancels(NodeId id) {
  const Node node = graph_[id];
  if (node.op != Op::add && node.op != Op::sub) {
    return id == Graph::zero;
  }
  // A sample can only say no. It spares most sums the algebra.
  return !(std::abs(sample(id)) > 1e-6 * std::abs(sample(node.a))) && expanded_->of(id).empty();
}

Interval Survey::leaf_range(NodeId id) const {
  const Node node = graph_[id];
  if (node.op == Op::constant) {
    return Interval::enclosing(graph_.literal(id));
  }
  if (node.op == Op::state || parameters_.empty()) {
    const bool is_nonnegative = node.op == Op::state && std::ranges::count(nonnegative_, node.k) > 0;
    return {is_nonnegative ? 0.0 : -infinity, infinity};
  }
  const std::size_t position = std::ranges::find(free_, node.k) - free_.begin();
  if (position == free_.size()) {
    return Interval::enclosing(parameters_[node.k].value);
  }
  return position < free_ranges_.size() ? free_ranges_[position] : Interval::entire();
}

template <class Known>
Interval Survey::range_from(NodeId id, Known& known) const {
  const Node node = graph_[id];
  const auto of = [&](NodeId operand) { return operand == no_node ? Interval() : known[operand]; };
  return arity(node.op) == 0 ? leaf_range(id)
                             : enclose(image_, node.op, node.k, of(node.a), of(node.b), of(node.c));
}

Interval Survey::range(NodeId id) {
  while (std::ssize(ranges_) <= id) {
    ranges_.push_back(range_from(static_cast<NodeId>(ranges_.size()), ranges_));
  }
  enclosed_.push_back(id);
  return ranges_[id];
}

Interval Survey::range(NodeId id, NodeId part, const Interval& within) {
  std::unordered_map<NodeId, Interval> known{{part, within}};
  for (const NodeId each : subgraph(graph_, id)) {
    known.emplace(each, range_from(each, known));
  }
  enclosed_.push_back(id);
  return known.at(id);
}

bool Survey::is_always_defined(NodeId id) {
  const Node node = graph_[id];
  const Interval any = Interval::entire();
  if (is_defined(node.op, any, any, any)) {
    return true;
  }
  if (node.op == Op::div) {
    return is_defined(node.op, any, range(node.b), any);
  }
  return is_defined(node.op, range(node.a), node.b == no_node ? any : range(node.b), range(id));
}

std::vector<bool> Survey::consulted_parameters() const {
  std::vector<bool> consulted(parameters_.size());
  for (const NodeId id : graph_.reachable(enclosed_)) {
    if (graph_[id].op == Op::parameter) {
      consulted[graph_[id].k] = true;
    }
  }
  return consulted;
}

}  // namespace arcfold
