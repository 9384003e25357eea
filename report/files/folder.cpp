#include "files/folder.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <deque>
#include <fstream>
#include <functional>
#include <random>
#include <sstream>
#include <stdexcept>
#include <system_error>
#include <utility>

#include <fmt/core.h>

#include "text/printable.hpp"

namespace arcfold::report {
namespace {

namespace fs = std::filesystem;

/// Lists what was written, a fingerprint and a name on each line. A name alone would not show that a file is
/// ours to remove.
constexpr const char* manifest_name = ".arcfold-files";

[[noreturn]] void fail(const fs::path& path, std::error_code cause) {
  throw std::runtime_error(fmt::format("cannot write {}: {}", printable(path.string()), cause.message()));
}

std::error_code last_error() { return {errno, std::generic_category()}; }

/// A file under a temporary name beside its target. It vanishes unless it is committed.
class StagedFile {
 public:
  explicit StagedFile(fs::path target) : target_(std::move(target)) {}
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;

  ~StagedFile() {
    if (!temporary_.empty()) {
      std::error_code ignored;
      fs::remove(temporary_, ignored);
    }
  }

  void write(std::string_view content, unsigned tag) {
    std::error_code ignored;
    if (fs::is_directory(target_, ignored)) {
      fail(target_, std::make_error_code(std::errc::is_a_directory));
    }
    const fs::path path = target_.parent_path() / fmt::format(".{}.{:08x}", target_.filename().string(), tag);
    std::FILE* const file = std::fopen(path.c_str(), "wbx");
    if (file == nullptr) {
      fail(target_, last_error());
    }
    temporary_ = path;
    const bool whole = std::fwrite(content.data(), 1, content.size(), file) == content.size();
    const std::error_code cause = last_error();
    // A full disk may show only when the buffer is flushed.
    if (std::fclose(file) != 0 || !whole) {
      fail(target_, whole ? last_error() : cause);
    }
  }

  void commit() {
    std::error_code error;
    fs::rename(temporary_, target_, error);
    if (error) {
      fail(target_, error);
    }
    temporary_.clear();
  }

 private:
  fs::path target_;
  fs::path temporary_;
};

/// Should another standard library hash otherwise, a stale file is merely kept.
std::string fingerprint(std::string_view content) {
  return fmt::format("{:016x}", std::hash<std::string_view>{}(content));
}

std::string content_of(const fs::path& path) {
  std::error_code ignored;
  std::ostringstream content;
  if (fs::is_regular_file(fs::symlink_status(path, ignored))) {
    content << std::ifstream(path, std::ios::binary).rdbuf();
  }
  return std::move(content).str();
}

std::vector<fs::path> stale_files(const fs::path& folder, const std::vector<OutputFile>& files) {
  std::vector<fs::path> stale;
  std::istringstream manifest(content_of(folder / manifest_name));
  for (std::string written, name; manifest >> written >> name;) {
    const bool replaced = std::ranges::find(files, name, &OutputFile::name) != files.end();
    if (replaced || fs::path(name).has_parent_path()) {
      continue;
    }
    if (const std::string content = content_of(folder / name);
        !content.empty() && fingerprint(content) == written) {
      stale.push_back(folder / name);
    }
  }
  return stale;
}

}  // namespace

void replace_file(const fs::path& path, std::string_view content) {
  StagedFile file(path);
  file.write(content, std::random_device{}());
  file.commit();
}

void replace_files(const fs::path& folder, const std::vector<OutputFile>& files) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) {
    fail(folder, error);
  }
  const unsigned tag = std::random_device{}();
  std::deque<StagedFile> staged;
  std::string manifest;
  for (const auto& [name, content] : files) {
    staged.emplace_back(folder / name).write(content, tag);
    manifest += fmt::format("{} {}\n", fingerprint(content), name);
  }
  staged.emplace_back(folder / manifest_name).write(manifest, tag);

  const std::vector<fs::path> stale = stale_files(folder, files);
  for (StagedFile& file : staged) {
    file.commit();
  }
  for (const fs::path& path : stale) {
    if (fs::remove(path, error); error) {
      fail(path, error);
    }
  }
}

}  // namespace arcfold::report
