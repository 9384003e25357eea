#include <algorithm>

#include <fmt/format.h>

#include "arcfold/load.hpp"
#include "core/graph/rewrite.hpp"
#include "core/model/formulas.hpp"
#include "core/model/frozen.hpp"
#include "core/model/kinds.hpp"
#include "core/model/names.hpp"
#include "models/expression.hpp"
#include "models/insert_formula.hpp"
#include "support/lists.hpp"

namespace arcfold {
namespace {

/// Puts the formula in the place of a parameter everywhere, and closes the gap in the numbers of the others.
/// Returns the formula in those new numbers.
NodeId substitute(Definition& model, Index parameter, NodeId formula) {
  const auto renumbered = [=](Index other) { return other > parameter ? other - 1 : other; };
  const RewriteRule rule = [&](const Node& node, NodeId /*old*/) {
    if (node.op != Op::parameter) {
      return no_node;
    }
    return node.k == parameter ? formula : model.graph.parameter(renumbered(node.k));
  };
  formula = rewrite(model.graph, std::array{formula}, rule).front();
  std::erase_if(model.computed_parameters,
                [=](const auto& computed) { return computed.parameter == parameter; });
  for (Definition::Computed& computed : model.computed_parameters) {
    computed.parameter = renumbered(computed.parameter);
  }
  const std::vector<NodeId*> uses = all_formulas(model);
  const auto rewritten = rewrite(model.graph, list_of(uses, [](const NodeId* use) { return *use; }), rule);
  for (std::size_t k = 0; k < uses.size(); ++k) {
    *uses[k] = rewritten[k];
  }
  model.time = model.time ? std::optional(renumbered(*model.time)) : std::nullopt;
  model.parameters.erase(model.parameters.begin() + parameter);
  return formula;
}

/// Makes a callback, for the rates or for their Jacobian, take one parameter less. `tied` is the model that
/// has the formula for it.
void insert_parameter(RateCallback& callback, const Model& tied, Index parameter, NodeId formula) {
  const Formulas value(tied, std::array{formula}, positions_below(std::ssize(tied.parameters())));
  callback = [inner = std::move(callback), value, parameter](
                 std::span<const double> state, std::span<const double> parameters, std::span<double> rates) {
    std::vector<double> all(state.begin(), state.end());
    append(all, parameters);
    // Models are shared between threads, so each call works on a copy.
    all.insert(all.begin() + std::ssize(state) + parameter, Formulas(value)(all).front());
    inner(state, std::span(all).subspan(state.size()), rates);
  };
}

}  // namespace

Model tie_parameter(const Model& model, const std::string& parameter, const std::string& formula) {
  Definition tied = model.definition();
  const Index index = parameter_index(tied, parameter);
  const std::string name = tied.parameters[index].name;
  require_changeable(model, index);
  const auto refusal = [&](std::string_view cause) {
    return std::invalid_argument(fmt::format("'{}' cannot be set to '{}': {}", name, formula, cause));
  };
  NodeId node = no_node;
  try {
    node = insert_formula(tied, formula, FormulaScope::parameters);
  } catch (const ExpressionError& error) {
    throw refusal(
        fmt::format("it is not a finite number, and no formula in the other parameters: {}", error.what()));
  }
  if (std::ranges::count(subgraph(tied.graph, node), tied.graph.parameter(index)) > 0) {
    throw refusal("it would depend on itself");
  }
  const auto is_parameter = [&](NodeId id) { return tied.graph[id].op == Op::parameter; };
  if (std::ranges::none_of(subgraph(tied.graph, node), is_parameter)) {
    const auto value = constant_value(tied.graph, node);
    return value ? model.with({{name, *value}}) : throw refusal("it is not a finite number");
  }
  if (index == tied.time) {
    throw refusal("the time can only be frozen at a number");
  }
  std::vector<Assignment> values = model.parameters();
  std::erase_if(values, [&](const Assignment& each) {
    return each.name == name || (!model.freezes_time() && parameter_index(tied, each.name) == tied.time);
  });
  node = substitute(tied, index, node);
  tied.outputs.push_back({name, node, tied.delays.empty() ? no_node : node});
  tied.tied.push_back({name, formula});
  tied.equations.push_back(fmt::format("{} = {}", name, formula));
  std::erase_if(tied.default_vary, [&](const Definition::Limits& range) { return range.name == name; });
  if (tied.callback) {
    const Model formulas(tied);
    insert_parameter(tied.callback, formulas, index, node);
    if (tied.callback_options.jacobian) {
      insert_parameter(tied.callback_options.jacobian, formulas, index, node);
    }
  }
  return Model(std::move(tied)).with(values);
}

}  // namespace arcfold
