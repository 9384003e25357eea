#include "continuation/problem/outputs.hpp"

#include <utility>

namespace arcfold {

OutputColumns::OutputColumns(const Problem& problem) {
  // An array of outputs would make the table of a large model large again.
  constexpr std::size_t most_if_large = 20;
  const Model& model = problem.system().model();
  std::vector<NodeId> nodes;
  for (const auto& output : model.definition().outputs) {
    if (!problem.is_sparse() || nodes.size() < most_if_large) {
      nodes.push_back(output.formula);
      headings_.push_back({output.name});
    }
  }
  if (!nodes.empty()) {
    formulas_.emplace(model, nodes, problem.system().plain()->free);
  }
}

void OutputColumns::add_row(const Vector& u, std::span<Column> columns) {
  if (!formulas_) {
    return;
  }
  auto column = columns.begin();
  for (const double value : (*formulas_)({u.data(), static_cast<std::size_t>(u.size())})) {
    (column++)->values.push_back(value);
  }
}

}  // namespace arcfold
