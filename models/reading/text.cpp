#include "models/reading/text.hpp"

#include <algorithm>
#include <array>

namespace arcfold::reading {
namespace {

unsigned byte(char c) { return static_cast<unsigned char>(c); }

void append_utf8(std::string& text, unsigned code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  if (code < 0x800) {
    text += static_cast<char>(0xC0U | code >> 6U);
  } else {
    text += static_cast<char>(0xE0U | code >> 12U);
    text += static_cast<char>(0x80U | (code >> 6U & 0x3FU));
  }
  text += static_cast<char>(0x80U | (code & 0x3FU));
}

bool is_surrogate(unsigned code) { return code >= 0xD800 && code < 0xE000; }

/// The length of the well-formed UTF-8 character that starts the text (RFC 3629), or 0.
std::size_t utf8_length(std::string_view text) {
  const unsigned lead = byte(text[0]);
  if (lead < 0x80) {
    return 1;
  }
  const std::size_t length = 2U + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) {
    return 0;
  }
  unsigned code = lead & (0x7FU >> length);
  for (const char c : text.substr(1, length - 1)) {
    if (!is_continuation(c)) {
      return 0;
    }
    code = code << 6U | (byte(c) & 0x3FU);
  }
  constexpr std::array<unsigned, 3> least{0x80, 0x800, 0x10000};
  return code >= least.at(length - 2) && code <= 0x10FFFF && !is_surrogate(code) ? length : 0;
}

/// Characters beyond the basic plane, which no formula can hold, become U+FFFD.
std::string from_utf16(std::string_view bytes) {
  const std::size_t high = bytes[0] == '\xFE' ? 0 : 1;
  std::string text;
  for (std::size_t at = 2; at + 1 < bytes.size(); at += 2) {
    const unsigned code = byte(bytes[at + high]) << 8U | byte(bytes[at + 1 - high]);
    append_utf8(text, is_surrogate(code) ? 0xFFFD : code);
  }
  return text;
}

/// Code page 1252 of Windows is Latin-1, but for these characters from 0x80 to 0x9F.
unsigned from_windows_1252(unsigned code) {
  constexpr std::u16string_view upper =
      u"\u20AC\uFFFD\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\uFFFD\u017D\uFFFD"
      u"\uFFFD\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\uFFFD\u017E\u0178";
  return code >= 0x80 && code < 0xA0 ? upper[code - 0x80] : code;
}

bool is_control(std::string_view character) {
  const unsigned lead = byte(character[0]);
  return lead < 0x20 || lead == 0x7F || (lead == 0xC2 && byte(character.back()) < 0xA0);
}

}  // namespace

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
    std::size_t length = utf8_length(bytes);
    if (bytes[0] == '\r') {
      text += '\n';
      length = bytes.starts_with("\r\n") ? 2 : 1;
    } else if (length == 0) {
      append_utf8(text, from_windows_1252(byte(bytes[0])));
      length = 1;
    } else {
      text += bytes.substr(0, length);
    }
    bytes.remove_prefix(length);
  }
  if (!text.ends_with('\n')) {
    text += '\n';
  }
  return text;
}

std::string_view first_character(std::string_view text) {
  std::size_t length = 1;
  while (length < text.size() && is_continuation(text[length])) {
    ++length;
  }
  return text.substr(0, length);
}

std::string_view trim(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::string one_line(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const std::string_view character = first_character(text);
    text.remove_prefix(character.size());
    if (character != " " && !is_control(character)) {
      line += character;
    } else if (!line.ends_with(' ')) {
      line += ' ';
    }
  }
  return std::string(trim(line));
}

std::string quote(std::string_view text) {
  std::size_t shown = 60;
  while (shown < text.size() && is_continuation(text[shown])) {
    ++shown;
  }
  return "'" + one_line(text.substr(0, shown)) + (shown < text.size() ? "...'" : "'");
}

}  // namespace arcfold::reading
