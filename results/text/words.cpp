#include "text/words.hpp"

#include <fmt/core.h>

namespace arcfold {

std::string counted(std::size_t count, std::string_view one, std::string_view many) {
  return count == 0 ? fmt::format("no {}", one) : fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (!text.empty() && !part.empty()) {
      text += separator;
    }
    text += part;
  }
  return text;
}

}  // namespace arcfold
