#include "sweep/settings.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "sweep/fingerprint.hpp"

namespace arcfold::sweeping {
namespace {

std::string fingerprint_of(const Model& model) {
  const Definition& definition = model.definition();
  Fingerprint hash;
  std::vector<NodeId> formulas;
  for (const auto& state : definition.states) {
    hash.add(fmt::format("{} {} {}", state.name, state.initial, state.rate));
    formulas.push_back(state.initial);
    formulas.push_back(definition.callback ? state.initial : state.rate);
  }
  for (const NodeId id : definition.graph.reachable(formulas)) {
    const Node node = definition.graph[id];
    hash.add(node.op == Op::constant
                 ? definition.graph.literal(id).text()
                 : fmt::format("{} {} {} {} {}", static_cast<int>(node.op), node.a, node.b, node.c, node.k));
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
  return {{"version", std::string(version())},
          {"set", brief(set)},
          {"box", brief(box)},
          {"from", brief(from)},
          {"vary", brief(vary)},
          {"budget",
           fmt::format("boxes={},steps={},depth={},effort={},cycle_states={}", budget.boxes, budget.points,
                       budget.switching_depth, budget.effort, options.cycles ? budget.cycle_states : 0)},
          {"equations", fingerprint_of(model)}};
}

}  // namespace arcfold::sweeping
