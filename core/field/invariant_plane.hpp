#pragma once

#include "core/field/system.hpp"

namespace arcfold {

/// Whether the formula is proved to be zero wherever it is defined on the plane `state` = 0. Sampling would
/// not do: a threshold such as max(0, y - 1) vanishes on part of the plane only.
[[nodiscard]] bool vanishes_on_plane(Graph& graph, Survey& survey, NodeId formula, NodeId state);

}  // namespace arcfold
