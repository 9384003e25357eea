#pragma once

#include <string>
#include <vector>

#include "arcfold/inspection.hpp"

namespace arcfold {

/// What `inspect --json` prints.
[[nodiscard]] std::string inspection_json(const Inspection& seen);

/// What `models --json` prints.
[[nodiscard]] std::string catalogue_json(const std::vector<Inspection>& models);

}  // namespace arcfold
