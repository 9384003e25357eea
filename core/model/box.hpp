#pragma once

#include <span>
#include <vector>

#include "core/model/definition.hpp"

namespace arcfold {

/// The model's own box at its present parameter values. With `varied`, it covers the boxes of all values in
/// those ranges. A bound that is undefined or unbounded there is infinite, and so are two that leave no room.
[[nodiscard]] std::vector<Definition::Limits> default_box(const Model& model,
                                                          std::span<const Definition::Limits> varied = {});

}  // namespace arcfold
