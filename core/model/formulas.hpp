#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/graph/tape.hpp"
#include "core/model/definition.hpp"

namespace arcfold {

/// Formulas of a model as functions of u = (states, free parameters), in double precision.
class Formulas {
 public:
  Formulas(const Model& model, std::span<const NodeId> formulas, std::span<const Index> free = {});

  [[nodiscard]] std::vector<double> operator()(std::span<const double> u);

 private:
  Tape tape_;
  std::vector<double> slots_;
};

/// The leaves that stand for u = (states, free parameters).
[[nodiscard]] std::vector<NodeId> input_nodes(Graph& graph, Index states, std::span<const Index> free);

/// A formula without states, to the full precision of `Precise`. Empty if it is not finite, or if it holds a
/// parameter and no `parameters` are given.
[[nodiscard]] std::optional<Decimal> constant_value(const Graph& graph, NodeId formula,
                                                    std::span<const Assignment> parameters = {});

/// One operation of the model in the usual notation, with these names for its operands.
[[nodiscard]] std::string operation_text(const Definition& model, NodeId id,
                                         std::span<const std::string, 3> operands);

/// The formula in the usual notation, cut short with "..." where it is very long.
[[nodiscard]] std::string formula_text(const Definition& model, const Graph& graph, NodeId formula);

[[nodiscard]] inline std::string formula_text(const Definition& model, NodeId formula) {
  return formula_text(model, model.graph, formula);
}

}  // namespace arcfold
