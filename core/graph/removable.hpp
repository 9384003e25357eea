#pragma once

#include <span>
#include <vector>

#include "core/graph/survey.hpp"

namespace arcfold {

/// Formulas whose removable singularities have been cancelled.
struct Cancelled {
  std::vector<NodeId> formulas;
  std::vector<NodeId> guards;  ///< The conditionals, as written, that gave way to their quotients.
};

/// Cancels the 0/0 in quotients such as (v + 40) / (1 - exp(-(v + 40)/10)) and (1 - cos x) / x^2.
///
/// Where a factor f of the dividend and a factor g of the divisor are both proved to vanish at x = x0, f/g is
/// the quotient of their divided differences f[x, x0] / g[x, x0]. That has the same value wherever f/g has
/// one, and it is also defined, accurate and smooth at x0 in every number type. It gains no value where a
/// root, a logarithm or a power in f or g has none. A guard against the 0/0 is dropped.
///
/// What varies is not cancelled against a divisor that is fixed.
[[nodiscard]] Cancelled cancel_removable_singularities(Graph& graph, Survey& survey,
                                                       std::span<const NodeId> formulas);

}  // namespace arcfold
