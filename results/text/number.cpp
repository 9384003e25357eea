#include "results/text/number.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/compile.h>

namespace arcfold {
namespace {

bool skip_one_of(std::string_view& text, std::string_view characters) {
  const bool found = !text.empty() && characters.find(text.front()) != std::string_view::npos;
  text.remove_prefix(found ? 1 : 0);
  return found;
}

bool skip_digits(std::string_view& text) {
  const auto count = std::min(text.find_first_not_of("0123456789"), text.size());
  text.remove_prefix(count);
  return count > 0;
}

}  // namespace

void append_shortest(std::string& out, double value) {
  if (value == 0.0) {
    // Readers take "-0" for an integer, and lose its sign.
    out += std::signbit(value) ? "-0.0" : "0";
    return;
  }
  std::array<char, 32> buffer{};
  const char* const end = fmt::format_to(buffer.data(), FMT_COMPILE("{}"), value);
  out.append(buffer.data(), static_cast<std::size_t>(end - buffer.data()));
}

bool is_plain_number(std::string_view text) {
  skip_one_of(text, "-");
  if (!skip_one_of(text, "0") && !skip_digits(text)) {
    return false;
  }
  if (skip_one_of(text, ".") && !skip_digits(text)) {
    return false;
  }
  if (skip_one_of(text, "eE")) {
    skip_one_of(text, "+-");
    return skip_digits(text) && text.empty();
  }
  return text.empty();
}

}  // namespace arcfold
