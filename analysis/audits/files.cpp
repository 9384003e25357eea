#include <fstream>
#include <iterator>
#include <stdexcept>

#include "arcfold/audit.hpp"

namespace arcfold {

ClaimsFile read_claims(const std::filesystem::path& path) {
  constexpr std::size_t most_bytes = 1 << 20;
  std::error_code ignored;
  std::ifstream stream(path, std::ios::binary);
  if (!stream || std::filesystem::is_directory(path, ignored)) {
    throw std::invalid_argument(path.string() + ": there is no claims file of this name that can be read");
  }
  std::string text(most_bytes + 1, '\0');
  text.resize(static_cast<std::size_t>(stream.read(text.data(), std::ssize(text)).gcount()));
  if (text.size() > most_bytes) {
    throw std::invalid_argument(path.string() + ": the file passes the limit of 1 MB");
  }
  return {text, path};
}

std::vector<ClaimsFile> built_in_claims() {
  return {
#include "claims.inc"
  };
}

}  // namespace arcfold
