#include "results/text/printable.hpp"

#include <cstdint>

#include <fmt/core.h>

#include "support/utf8.hpp"

namespace arcfold {

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const auto [bytes, code, valid] = take_character(text);
    if (code == '\t' || code == '\n' || code == '\r') {
      safe += ' ';
    } else if (valid && !is_control(code)) {
      safe += bytes;
    } else if (bytes.size() == 1) {
      safe += fmt::format("\\x{:02x}", std::uint32_t{code});
    } else {
      safe += fmt::format("\\u{:04x}", std::uint32_t{code});
    }
  }
  return safe;
}

}  // namespace arcfold
