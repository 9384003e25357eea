#pragma once

#include <string>
#include <vector>

#include "arcfold/inspection.hpp"

namespace arcfold::report {

/// What `inspect` prints.
[[nodiscard]] std::string inspection_text(const Inspection& seen, bool as_json);

/// What `models` prints.
[[nodiscard]] std::string catalogue_text(const std::vector<Inspection>& models, bool as_json);

}  // namespace arcfold::report
