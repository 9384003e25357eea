#include "support/files.hpp"

#include <array>
#include <cerrno>

namespace arcfold {

std::string read_all(std::FILE* stream, std::error_code& error, const IsEnough& is_enough) {
  std::string bytes;
  std::array<char, 16384> block{};
  while (stream != nullptr && std::ferror(stream) == 0) {
    if (std::feof(stream) != 0 || (is_enough && !bytes.empty() && is_enough(bytes))) {
      error.clear();
      return bytes;
    }
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), stream));
  }
  error.assign(errno, std::generic_category());
  return {};
}

std::string read_file(const std::filesystem::path& path, std::error_code& error, const IsEnough& is_enough) {
  return read_all(File(std::fopen(path.c_str(), "rbe")).get(), error, is_enough);
}

}  // namespace arcfold
