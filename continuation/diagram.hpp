#pragma once

#include "continuation/equilibria/listing.hpp"

namespace arcfold {

/// Whether a diagram of this model has cycles, which need dense matrices.
[[nodiscard]] bool traces_cycles(const Model& model, const Options& options);

}  // namespace arcfold
