#pragma once

#include "arcfold/inspection.hpp"
#include "arcfold/options.hpp"

namespace arcfold {

/// Examines a model at the values in `options`.
[[nodiscard]] Inspection inspect(const Model& model, const Options& options = {});

}  // namespace arcfold
