#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace arcfold::audits {

/// A number as a paper prints it: its digits say how exact it claims to be.
struct PrintedNumber {
  std::string text{};
  double value = 0.0;
  double unit = 0.0;  ///< One unit in the last digit. 0 for a fraction and for a bare 0, which are exact.

  /// How many significant digits it shows.
  [[nodiscard]] int digits() const;

  /// Reads "0.230", "-1.5e-3" or "20/3". Empty for any other text.
  [[nodiscard]] static std::optional<PrintedNumber> parse(std::string_view text);
};

}  // namespace arcfold::audits
