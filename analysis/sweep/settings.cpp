#include "sweep/settings.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "model/formulas.hpp"
#include "sweep/fingerprint.hpp"

namespace arcfold::sweeping {
namespace {

/// It is stored, so it must stay the same in later versions. Hence each formula is hashed as it is spelt,
/// with the hashes of its operands, and neither the numbers of the nodes nor those of the operations enter.
std::string fingerprint_of(const Model& model) {
  const Definition& definition = model.definition();
  const Graph& graph = definition.graph;
  std::vector<NodeId> formulas;
  for (const auto& state : definition.states) {
    formulas.push_back(state.initial);
    formulas.push_back(definition.callback ? state.initial : state.rate);
  }
  std::vector<Fingerprint> hashes(graph.size());
  for (const NodeId id : graph.reachable(formulas)) {
    const Node node = graph[id];
    std::array<std::string, 3> operands;
    for (int k = 0; k < arity(node.op); ++k) {
      operands.at(k) = hashes[node.operands().at(k)].text();
    }
    if ((node.op == Op::add || node.op == Op::mul) && operands[1] < operands[0]) {
      std::swap(operands[0], operands[1]);
    }
    hashes[id].add(operation_text(definition, id, operands));
  }
  Fingerprint hash;
  for (const auto& state : definition.states) {
    hash.add(state.name);
  }
  for (const NodeId id : formulas) {
    hash.add(hashes[id].text());
  }
  if (definition.callback) {
    hash.add(fmt::format("{}", fmt::join(model.rates(model.initial_state()), " ")));
  }
  return hash.text();
}

/// The list itself, unless it is too long to read.
std::string brief(const std::vector<std::string>& items) {
  const std::string text = fmt::format("{}", fmt::join(items, ","));
  Fingerprint hash;
  hash.add(text);
  return text.size() <= 2000 ? text : fmt::format("{} with fingerprint {}", items.size(), hash.text());
}

}  // namespace

std::vector<SweepSetting> settings_of(const Problem& problem, const std::vector<std::string>& swept) {
  const Model& model = problem.system().model();
  const Options& options = problem.options();
  std::vector<std::string> set;
  for (const auto& [name, value] : model.parameters()) {
    if (std::ranges::count(swept, name) == 0) {
      set.push_back(name + "=" + value.text());
    }
  }
  std::vector<std::string> box;
  box.reserve(problem.states());
  for (Index i = 0; i < problem.states(); ++i) {
    box.push_back(fmt::format("{}={}:{}", problem.name(i), problem.lower()[i], problem.upper()[i]));
  }
  std::vector<std::string> from;
  for (std::size_t k = 0; k < options.from.size(); ++k) {
    from.push_back(fmt::format("start {}", k + 1));
    for (const auto& [name, value] : options.from[k]) {
      from.push_back(name + "=" + value.text());
    }
  }
  std::vector<std::string> vary;
  vary.reserve(options.vary.size());
  for (const auto& [name, lower, upper] : options.vary) {
    vary.push_back(fmt::format("{}={}:{}", name, lower, upper));
  }
  const Budget& budget = options.budget;
  return {{"set", brief(set)},
          {"box", brief(box)},
          {"from", brief(from)},
          {"vary", brief(vary)},
          {"budget",
           fmt::format("boxes={},steps={},depth={},effort={},cycle_states={}", budget.boxes, budget.points,
                       budget.switching_depth, budget.effort, options.cycles ? budget.cycle_states : 0)},
          {"equations", fingerprint_of(model)}};
}

}  // namespace arcfold::sweeping
