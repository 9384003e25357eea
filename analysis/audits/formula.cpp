#include "analysis/audits/formula.hpp"

#include <cmath>

#include "support/lists.hpp"

namespace arcfold::audits {
namespace {

/// The relative error of a parameter or a state that Newton's method has found.
constexpr double input_error = 1e-12;

Expression compile(const Node& source, const std::vector<std::string>& names, const Node* table) {
  const auto text_of = [](const Node& node) {
    if (node.type != Node::Type::text && node.type != Node::Type::number) {
      node.fail(node.key + " must be a number, or a formula in quotes");
    }
    return node.text;
  };
  const std::span<const Node> nodes = table == nullptr ? std::span<const Node>() : table->items;
  const auto definitions = list_of(nodes, [&](const Node& node) {
    return NamedFormula{node.key, text_of(node)};
  });
  try {
    return {text_of(source), names, definitions};
  } catch (const ExpressionError& error) {
    (error.definition ? nodes[*error.definition] : source)
        .fail(std::string("in this formula, ") + error.what());
  }
}

}  // namespace

Formula::Formula(const Node& source, const std::vector<std::string>& names, const Node* definitions)
    : expression_(compile(source, names, definitions)) {}

Estimate Formula::operator()(const Values& scope) const {
  std::vector<Assignment> inputs;
  for (const Assignment& parameter : expression_.inputs()) {
    if (const auto value = find_value(scope, parameter.name)) {
      inputs.push_back({parameter.name, *value});
    }
  }
  Estimate estimate{expression_(inputs)};
  for (Assignment& input : inputs) {
    const double value = input.value.value();
    input.value = value * (1 + input_error);
    // At the edge of a square root's domain the change is NaN, which fmax drops.
    estimate.error += std::fmax(std::abs(expression_(inputs) - estimate.value), 0.0);
    input.value = value;
  }
  return estimate;
}

}  // namespace arcfold::audits
