#pragma once

#include "core/graph/survey.hpp"

namespace arcfold {

/// Gives its exact value to each jump function of fixed numbers that lies on its jump, or within rounding of
/// it, as flr(0.3/0.1) does. No binary precision can do that. An operand that is not rational is left alone.
[[nodiscard]] std::vector<NodeId> decide_ties(Graph& graph, Survey& survey,
                                              std::span<const Assignment> parameters,
                                              std::span<const NodeId> formulas);

}  // namespace arcfold
