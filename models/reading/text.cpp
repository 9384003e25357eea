#include "models/reading/text.hpp"

#include <algorithm>

#include "support/utf8.hpp"

namespace arcfold::reading {

std::string_view first_character(std::string_view text) {
  return text.empty() ? text : take_character(text).bytes;
}

std::string_view trim(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::string one_line(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    if (const auto [character, code, valid] = take_character(text);
        !valid || (code != ' ' && !is_control(code))) {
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
