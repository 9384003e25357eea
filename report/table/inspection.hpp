#pragma once

#include <string>
#include <vector>

#include "arcfold/inspection.hpp"

namespace arcfold::report {

/// What `inspect` prints.
[[nodiscard]] std::string inspection_text(const Inspection& seen);

/// What `models` prints.
[[nodiscard]] std::string catalogue_text(const std::vector<Inspection>& models);

}  // namespace arcfold::report
