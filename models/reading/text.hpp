#pragma once

#include <string>
#include <string_view>

namespace arcfold::reading {

/// UTF-8 text on one line: trimmed, with one space for each run of spaces and control characters.
[[nodiscard]] std::string one_line(std::string_view text);

/// UTF-8 text in quotation marks for a message, cut short if it is long.
[[nodiscard]] std::string quote(std::string_view text);

[[nodiscard]] std::string_view trim(std::string_view text);

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Whether the byte is a later one of a UTF-8 character.
[[nodiscard]] constexpr bool is_continuation(char c) {
  return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U;
}

/// The first character of UTF-8 text.
[[nodiscard]] std::string_view first_character(std::string_view text);

}  // namespace arcfold::reading
