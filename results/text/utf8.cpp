#include "results/text/utf8.hpp"

#include <array>
#include <bit>
#include <cstddef>

namespace arcfold {
namespace {

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const Character single{.bytes = text.substr(0, 1), .code = lead, .valid = lead < 0x80};
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) {
    return single;
  }
  char32_t code = lead & (0x7FU >> length);
  for (const char next : text.substr(1, length - 1)) {
    const auto byte = static_cast<unsigned char>(next);
    if ((byte & 0xC0U) != 0x80U) {
      return single;
    }
    code = (code << 6U) | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 3> smallest{0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < smallest.at(length - 2) || code > 0x10FFFF || surrogate) {
    return single;
  }
  return {.bytes = text.substr(0, length), .code = code, .valid = true};
}

}  // namespace

Character take_character(std::string_view& text) {
  const Character character = first_character(text);
  text.remove_prefix(character.bytes.size());
  return character;
}

bool is_control(char32_t code) {
  const auto within = [code](char32_t first, char32_t last) { return code >= first && code <= last; };
  const bool reorders_or_breaks = within(0x2028, 0x202E) || within(0x2066, 0x2069);
  const bool forbidden_in_xml = within(0xFFFE, 0xFFFF);
  return code < 0x20 || within(0x7F, 0x9F) || reorders_or_breaks || forbidden_in_xml;
}

}  // namespace arcfold
