#include "support/utf8.hpp"

#include <iterator>

#include <utf8.h>

namespace arcfold {
namespace {

constexpr char32_t replacement = 0xFFFD;

/// Characters beyond the basic plane, which no formula can hold, are replaced.
std::string from_utf16(std::string_view bytes) {
  const std::size_t high = bytes[0] == '\xFE' ? 0 : 1;
  std::string text;
  for (std::size_t at = 2; at + 1 < bytes.size(); at += 2) {
    const char32_t code = 256U * static_cast<unsigned char>(bytes[at + high]) +
                          static_cast<unsigned char>(bytes[at + 1 - high]);
    utf8::append(code >= 0xD800 && code < 0xE000 ? replacement : code, std::back_inserter(text));
  }
  return text;
}

/// Code page 1252 of Windows is Latin-1, but for these characters from 0x80 to 0x9F.
char32_t from_windows_1252(char32_t code) {
  constexpr std::u16string_view upper =
      u"\u20AC\uFFFD\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\uFFFD\u017D\uFFFD"
      u"\uFFFD\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\uFFFD\u017E\u0178";
  return code >= 0x80 && code < 0xA0 ? static_cast<char32_t>(upper[code - 0x80]) : code;
}

}  // namespace

Character take_character(std::string_view& text) {
  const std::string_view longest = text.substr(0, 4);
  const auto lead = static_cast<unsigned char>(text.front());
  Character character{.bytes = text.substr(0, 1), .code = lead, .valid = lead < 0x80};
  if (!character.valid && utf8::find_invalid(longest.begin(), longest.end()) != longest.begin()) {
    const auto* end = longest.begin();
    const char32_t code = utf8::next(end, longest.end());
    character = {.bytes = {longest.begin(), end}, .code = code, .valid = true};
  }
  text.remove_prefix(character.bytes.size());
  return character;
}

bool is_control(char32_t code) {
  const auto within = [code](char32_t first, char32_t last) { return code >= first && code <= last; };
  const bool reorders_or_breaks = within(0x2028, 0x202E) || within(0x2066, 0x2069);
  const bool forbidden_in_xml = within(0xFFFE, 0xFFFF);
  return code < 0x20 || within(0x7F, 0x9F) || reorders_or_breaks || forbidden_in_xml;
}

std::string decode(std::string_view bytes) {
  std::string converted;
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    converted = from_utf16(bytes);
    bytes = converted;
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) {
    bytes.remove_prefix(3);
  }
  std::string text;
  text.reserve(bytes.size() + 1);
  while (!bytes.empty()) {
    const auto [character, code, valid] = take_character(bytes);
    if (!valid) {
      utf8::append(from_windows_1252(code), std::back_inserter(text));
    } else if (code != '\r') {
      text += character;
    } else if (!bytes.starts_with('\n')) {
      text += '\n';
    }
  }
  if (!text.ends_with('\n')) {
    text += '\n';
  }
  return text;
}

}  // namespace arcfold
