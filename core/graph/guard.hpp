#pragma once

#include "core/graph/survey.hpp"

namespace arcfold {

/// The branch of a conditional that holds away from a 0/0, if the conditional is only a guard against it, as
/// in "if |x| < 1e-6 then 1 else sin(x)/x"; otherwise `no_node`. That takes a proof of two things. The other
/// branch supplies exactly the limit, and across the guard's width both stay within a thousandth of it.
///
/// In `node` the 0/0 has been cancelled, and in `written` it has not.
[[nodiscard]] NodeId unguarded(Graph& graph, Survey& survey, const Node& node, const Node& written);

}  // namespace arcfold
