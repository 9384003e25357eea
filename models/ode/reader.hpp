#pragma once

#include "arcfold/load.hpp"

namespace arcfold {

/// `read_ode` for the text of a file, whose tables lie in `folder`. That is a canonical path, or empty for
/// none.
[[nodiscard]] Model read_ode_in(const std::string& folder, std::string_view text, const std::string& name,
                                const LoadOptions& options);

}  // namespace arcfold
