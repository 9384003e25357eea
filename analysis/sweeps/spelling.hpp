#pragma once

#include <optional>
#include <string_view>

#include "arcfold/decimal.hpp"

namespace arcfold::sweeps {

/// What a cell means under each convention for writing numbers.
struct Readings {
  std::optional<Decimal> with_point;  ///< 1,234.5
  std::optional<Decimal> with_comma;  ///< 1.234,5

  [[nodiscard]] bool is_number() const { return with_point || with_comma; }
  [[nodiscard]] bool is_ambiguous() const {
    return with_point && with_comma && with_point->value() != with_comma->value();
  }
};

/// Reads a number as a spreadsheet shows it: with its thousands grouped, as a percentage or as a fraction.
[[nodiscard]] Readings readings_of(std::string_view cell);

}  // namespace arcfold::sweeps
