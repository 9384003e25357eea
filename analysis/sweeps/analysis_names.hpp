#pragma once

#include <array>
#include <string>
#include <string_view>

#include "arcfold/sweep.hpp"

namespace arcfold::sweeps {

/// As in `Result::analysis`, in the order of `SweepAnalysis`.
inline constexpr std::array<std::string_view, 3> analysis_names{"equilibria", "cycles", "diagram"};

[[nodiscard]] inline std::string name_of(SweepAnalysis analysis) {
  return std::string(analysis_names.at(static_cast<std::size_t>(analysis)));
}

}  // namespace arcfold::sweeps
