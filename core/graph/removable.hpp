#pragma once

#include <span>
#include <vector>

#include "graph/graph.hpp"

namespace arcfold {

/// Cancels the 0/0 in quotients such as (v + 40) / (1 - exp(-(v + 40)/10)) and (1 - cos x) / x^2.
///
/// Where a factor f of the dividend and a factor g of the divisor both vanish at x = x0, f/g is the quotient
/// of their divided differences f[x, x0] / g[x, x0]. That is the same function, now defined, accurate and
/// smooth at x0 in every number type. A guard such as "if |x - x0| < 1e-6 then the limit" is dropped with it.
///
/// What varies is not cancelled against a divisor that is fixed: one with no state and none of the `free`
/// parameters.
[[nodiscard]] std::vector<NodeId> cancel_removable_singularities(Graph& graph,
                                                                 std::span<const NodeId> formulas,
                                                                 std::span<const Index> free = {});

}  // namespace arcfold
