#include "analysis/sweeps/row_file.hpp"

#include <algorithm>
#include <cerrno>
#include <stdexcept>
#include <system_error>
#include <thread>

#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include "analysis/sweeps/settings.hpp"
#include "core/parallel/clock.hpp"

namespace arcfold::sweeps {
namespace {

namespace fs = std::filesystem;

/// The most work that a power cut can cost. A kill costs only what was being computed.
constexpr double seconds_between_synchronisations = 10;

[[noreturn]] void fail(const fs::path& path, int cause = errno) {
  throw std::system_error(cause, std::generic_category(), "cannot write " + path.string());
}

File open(const fs::path& path, const char* mode) {
  File file(std::fopen(path.c_str(), mode));
  if (!file) {
    fail(path);
  }
  return file;
}

/// Without a buffer, so that nothing is left to be written after a failure.
void write_all(const File& file, const fs::path& path, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(fileno(file.get()), text.data(), text.size());
    if (written < 0 && errno != EINTR) {
      fail(path);
    }
    text.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

void flush_to_disk(const File& file, const fs::path& path) {
  if (::fsync(fileno(file.get())) != 0 && errno != EINVAL) {
    fail(path);
  }
}

/// A lock dies with its process, but the ranks of a killed job linger for a moment. Some network file systems
/// have no locks, which must not prevent a sweep.
bool lock(const File& file) {
  for (int attempt = 0; attempt < 40; ++attempt) {
    if (::flock(fileno(file.get()), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
      return true;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return false;
}

bool holds_data(const fs::path& path) {
  std::error_code error;
  return fs::file_size(path, error) > 0 && !error;
}

std::string content_of(const fs::path& path) {
  std::error_code ignored;
  return holds_data(path) ? read_file(path, ignored) : "";
}

/// Refuses or removes the files that stand in the way of a new sweep, and that belong to none. A kill before
/// the first row may have left an empty sweep.csv and the start of sweep.json, which are ours.
void clear_foreign_files(const fs::path& folder, std::string_view wanted_settings, bool force) {
  const fs::path rows = folder / RowFile::rows_name;
  const fs::path settings = folder / RowFile::settings_name;
  const std::string stored = content_of(settings);
  if (describes_a_sweep(stored)) {
    return;
  }
  for (const auto& [path, has_foreign_content] :
       {std::pair{settings, !wanted_settings.starts_with(stored)}, std::pair{rows, holds_data(rows)}}) {
    std::error_code error;
    const fs::file_status status = fs::symlink_status(path, error);
    if (!fs::exists(status) || (fs::is_regular_file(status) && !has_foreign_content)) {
      continue;
    }
    if (fs::is_directory(status)) {
      throw std::invalid_argument(path.string() + " is a folder, where the sweep needs a file");
    }
    if (!force) {
      throw std::invalid_argument(fmt::format(
          "{} {}. Move it, choose another folder, or give --force to replace it{}", path.string(),
          path == rows ? "has no sweep.json to show that it holds the rows of a sweep"
                       : "does not hold the settings of a sweep, in a format that this arcfold knows",
          path != rows && holds_data(rows) ? " and sweep.csv" : ""));
    }
    if (fs::remove(path, error); error) {
      fail(path, error.value());
    }
  }
}

}  // namespace

RowFile::RowFile(const fs::path& folder, const std::vector<SweepSetting>& settings, bool force)
    : path_(folder / rows_name), next_synchronisation_(seconds_now() + seconds_between_synchronisations) {
  std::error_code error;
  if (fs::exists(folder, error) && !fs::is_directory(folder, error)) {
    throw std::invalid_argument(folder.string() + ": this exists, and is not a folder");
  }
  if (fs::create_directories(folder, error); error) {
    fail(folder, error.value());
  }
  clear_foreign_files(folder, settings_json(settings), force);
  file_ = open(path_, "abe");
  if (!lock(file_)) {
    throw std::invalid_argument(folder.string() + ": another sweep is writing to this folder");
  }
  claim(folder / settings_name, settings);
  if (holds_data(path_)) {
    earlier_.open(path_, std::ios::binary);
    if (!earlier_) {
      throw std::system_error(errno, std::generic_category(), "cannot read " + path_.string());
    }
  }
}

void RowFile::claim(const fs::path& path, const std::vector<SweepSetting>& settings) {
  const auto refuse = [&](std::string_view cause) {
    throw std::invalid_argument(
        fmt::format("{} cannot be resumed: {}. Choose another folder, or empty this one",
                    path.parent_path().string(), cause));
  };
  const std::string content = content_of(path);
  const std::string wanted = settings_json(settings);
  // A kill may have torn this file too, but only before the first row.
  if (!holds_data(path_) && wanted.starts_with(content)) {
    const File file = open(path, "wbe");
    write_all(file, path, wanted);
    flush_to_disk(file, path);
    return;
  }
  try {
    stored_ = read_settings(content);
  } catch (const std::invalid_argument& error) {
    refuse(fmt::format("sweep.json cannot be read: {}", error.what()));
  }
  if (const auto difference = difference_between(stored_.settings, settings)) {
    refuse("it holds a different sweep, with " + *difference);
  }
}

bool RowFile::read_line(std::string& line, const std::string& first_field) {
  if (!earlier_.is_open()) {
    return false;
  }
  line.clear();
  if (std::getline(earlier_, line) && !earlier_.eof()) {
    ++lines_;
    bytes_ += std::ssize(line) + 1;
    return true;
  }
  if (earlier_.bad()) {
    throw std::runtime_error("cannot read " + path_.string());
  }
  earlier_.close();
  // After a power cut, zero bytes may stand for what had not reached the disk.
  const std::string torn = line.substr(0, line.find('\0'));
  if (const std::string start = first_field + ','; !torn.starts_with(start) && !start.starts_with(torn)) {
    ++lines_;
    refuse_line("arcfold did not write this line");
  }
  if (::ftruncate(fileno(file_.get()), bytes_) != 0) {
    fail(path_);
  }
  return false;
}

void RowFile::refuse_header(std::string_view cause) const {
  throw std::invalid_argument(
      fmt::format("{}:1: {}. To resume, put the file back as arcfold wrote it; or choose another folder",
                  path_.string(), cause));
}

void RowFile::refuse_line(std::string_view cause) const {
  throw std::invalid_argument(fmt::format(
      "{}:{}: {}, so the file has been changed. To resume, remove this line and all that follow it",
      path_.string(), lines_, cause));
}

void RowFile::append(std::string_view lines) {
  try {
    write_all(file_, path_, lines);
  } catch (const std::system_error&) {
    // A reader might take half a row for a whole one.
    [[maybe_unused]] const int ignored = ::ftruncate(fileno(file_.get()), bytes_);
    throw;
  }
  bytes_ += std::ssize(lines);
  if (seconds_now() > next_synchronisation_) {
    synchronise();
  }
}

void RowFile::synchronise() {
  flush_to_disk(file_, path_);
  next_synchronisation_ = seconds_now() + seconds_between_synchronisations;
}

}  // namespace arcfold::sweeps
