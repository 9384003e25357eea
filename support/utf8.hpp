#pragma once

#include <string>
#include <string_view>

namespace arcfold {

/// One character of a text, or one byte that belongs to no character.
struct Character {
  std::string_view bytes;
  char32_t code = 0;  ///< The code point, or the stray byte.
  bool valid = false;
};

/// Removes the first character from `text`, which must not be empty. Validity is that of RFC 3629.
[[nodiscard]] Character take_character(std::string_view& text);

/// Whether a character acts on a terminal or on the text around it, instead of showing as itself.
[[nodiscard]] bool is_control(char32_t code);

/// A file's bytes as valid UTF-8, with no byte-order mark and with every line ended by '\n'. UTF-16 is known
/// by its mark, and a byte that is not UTF-8 is taken as code page 1252 of Windows.
[[nodiscard]] std::string decode(std::string_view bytes);

}  // namespace arcfold
