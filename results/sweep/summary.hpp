#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "arcfold/sweep_result.hpp"

namespace arcfold {

/// The content of sweep.json, which says what the rows beside it are.
[[nodiscard]] std::string settings_json(const std::vector<SweepSetting>& settings);

struct StoredSettings {
  std::string version;  ///< Of the arcfold that began the sweep.
  std::vector<SweepSetting> settings;
};

/// Reads that back. Throws `std::invalid_argument` if it is something else, or of another format.
[[nodiscard]] StoredSettings read_settings(std::string_view text);

/// Whether `read_settings` finds settings in the text.
[[nodiscard]] bool describes_a_sweep(std::string_view text);

}  // namespace arcfold
