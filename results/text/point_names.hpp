#pragma once

#include <string_view>

#include "arcfold/result.hpp"

namespace arcfold {

/// For a table or a legend: "Fold", "Hopf", "Bogdanov-Takens".
[[nodiscard]] std::string_view type_name(PointType type);

/// For a sentence: "fold", "Hopf point", "Bogdanov-Takens point".
[[nodiscard]] std::string_view type_noun(PointType type);

}  // namespace arcfold
