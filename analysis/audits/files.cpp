#include "support/files.hpp"

#include <stdexcept>

#include "arcfold/audit.hpp"

namespace arcfold {

ClaimsFile read_claims(const std::filesystem::path& path) {
  constexpr std::size_t most_bytes = 1 << 20;
  std::error_code error;
  const std::string text =
      read_file(path, error, [](std::string_view start) { return start.size() > most_bytes; });
  if (error) {
    throw std::invalid_argument(path.string() + ": there is no claims file of this name that can be read");
  }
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
