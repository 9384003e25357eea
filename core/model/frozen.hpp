#pragma once

#include <span>

#include "core/model/definition.hpp"

namespace arcfold {

/// Throws `std::invalid_argument` if the reader used up the file's value of this parameter, so that a change
/// would not reach every place where the file names it. That is so in the bound of a sum, and in the formula
/// of another parameter, unless that one has been changed or is among those `given` a value now.
void require_changeable(const Model& model, Index parameter, std::span<const Assignment> given = {});

}  // namespace arcfold
