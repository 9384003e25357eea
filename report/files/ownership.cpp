#include "report/files/ownership.hpp"

#include <sstream>
#include <stdexcept>

#include <fmt/format.h>

#include "report/files/fingerprint.hpp"
#include "results/text/printable.hpp"
#include "support/files.hpp"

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

ListedFiles listed_files(const fs::path& folder, const char* manifest) {
  ListedFiles listed;
  std::istringstream lines(content_of(folder / manifest));
  for (std::string written, name; lines >> written >> name;) {
    const std::string content = fs::path(name).has_parent_path() ? "" : content_of(folder / name);
    if (!content.empty() && fingerprint(content) == written) {
      listed[name] = written;
    }
  }
  return listed;
}

std::vector<fs::path> foreign_files(const fs::path& folder, const ListedFiles& listed,
                                    const std::vector<std::string>& names) {
  std::vector<fs::path> foreign;
  for (const std::string& name : names) {
    const fs::path path = folder / name;
    if (is_present(path) && !listed.contains(name) &&
        !has_own_fingerprint(content_of(path), path.extension().string())) {
      foreign.push_back(path);
    }
  }
  return foreign;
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
