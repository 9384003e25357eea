#include "report/files/ownership.hpp"

#include <sstream>
#include <stdexcept>

#include <fmt/format.h>

#include "report/files/fingerprint.hpp"
#include "results/text/printable.hpp"
#include "support/files.hpp"
#include "support/lists.hpp"

namespace arcfold::report {

namespace fs = std::filesystem;

bool is_present(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

std::string content_of(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(fs::symlink_status(path, ignored)) ? read_file(path, ignored) : "";
}

Ownership::Ownership(fs::path folder, const char* manifest) : folder_(std::move(folder)) {
  std::istringstream lines(content_of(folder_ / manifest));
  for (std::string written, name; lines >> written >> name;) {
    if (fs::path(name).has_parent_path()) {
      continue;
    }
    if (const std::string content = content_of(folder_ / name);
        !content.empty() && fingerprint(content) == written) {
      fingerprints_[name] = written;
    }
  }
}

std::vector<std::string> Ownership::listed_files() const {
  return list_of(fingerprints_, [](const auto& entry) { return entry.first; });
}

std::string Ownership::listing() const {
  std::string lines;
  for (const auto& [name, written] : fingerprints_) {
    lines += fmt::format("{} {}\n", written, name);
  }
  return lines;
}

std::vector<fs::path> Ownership::foreign_files(const std::vector<std::string>& names) const {
  std::vector<fs::path> foreign;
  for (const std::string& name : names) {
    const fs::path path = folder_ / name;
    if (is_present(path) && !fingerprints_.contains(name) &&
        !has_own_fingerprint(content_of(path), path.extension().string())) {
      foreign.push_back(path);
    }
  }
  return foreign;
}

std::string manifest_line(std::string_view name, std::string_view content) {
  return fmt::format("{} {}\n", fingerprint(content), name);
}

void require_replaceable(const std::vector<fs::path>& foreign, bool force) {
  std::vector<std::string> names;
  for (const fs::path& path : foreign) {
    std::error_code ignored;
    const fs::file_status status = fs::symlink_status(path, ignored);
    if (fs::is_directory(status)) {
      throw std::invalid_argument(printable(path.string()) +
                                  " is a folder, where arcfold needs to write a file");
    }
    names.push_back(printable(path.string()) + (fs::is_symlink(status) ? " (a symbolic link)" : ""));
  }
  if (!names.empty() && !force) {
    throw std::invalid_argument(fmt::format(
        "{0}: arcfold did not write {1}, or {2} been changed since. Move {1}, write elsewhere, or give "
        "--force to replace {1}",
        fmt::join(names, ", "), names.size() == 1 ? "it" : "them",
        names.size() == 1 ? "it has" : "they have"));
  }
}

}  // namespace arcfold::report
