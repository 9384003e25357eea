#include "report/files/staged_file.hpp"

#include <cerrno>
#include <cstdio>
#include <random>
#include <stdexcept>

#include <fmt/core.h>

#include "results/text/printable.hpp"

namespace arcfold::report {
namespace {

namespace fs = std::filesystem;

std::error_code last_error() { return {errno, std::generic_category()}; }

}  // namespace

void fail_to_write(const fs::path& path, std::error_code cause) {
  throw std::runtime_error(fmt::format("cannot write {}: {}", printable(path.string()), cause.message()));
}

StagedFile::~StagedFile() {
  if (!temporary_.empty()) {
    std::error_code ignored;
    fs::remove(temporary_, ignored);
  }
}

std::error_code StagedFile::try_write(std::string_view content) {
  const fs::path path =
      target_.parent_path() / fmt::format(".{}.{:08x}", target_.filename().string(), std::random_device{}());
  std::FILE* const file = std::fopen(path.c_str(), "wbx");
  if (file == nullptr) {
    return last_error();
  }
  temporary_ = path;
  const bool whole = std::fwrite(content.data(), 1, content.size(), file) == content.size();
  const std::error_code cause = last_error();
  // A full disk may show only when the buffer is flushed.
  if (std::fclose(file) != 0 || !whole) {
    return whole ? last_error() : cause;
  }
  return {};
}

void StagedFile::write(std::string_view content) {
  if (const std::error_code cause = try_write(content)) {
    fail_to_write(target_, cause);
  }
}

void StagedFile::commit() {
  std::error_code error;
  fs::rename(temporary_, target_, error);
  if (error) {
    fail_to_write(target_, error);
  }
  temporary_.clear();
}

}  // namespace arcfold::report
