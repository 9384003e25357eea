#pragma once

#include <string>
#include <vector>

#include "arcfold/result.hpp"

namespace arcfold::report {

/// "2 cycles (unstable, stable)", or "no cycle found".
[[nodiscard]] std::string cycle_inventory(const std::vector<Cycle>& cycles);

/// What exists in a region, as in "2 equilibria (stable focus, saddle); no cycle found". It counts nothing
/// that is unreachable, and nothing that was not sought.
[[nodiscard]] std::string inventory(Regime region);

/// The same for a legend, as in "3 equilibria (1 stable), 1 stable cycle".
[[nodiscard]] std::string short_inventory(Regime region);

}  // namespace arcfold::report
