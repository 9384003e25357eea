#pragma once

#include <filesystem>
#include <string_view>
#include <system_error>

namespace arcfold::report {

/// Throws `std::runtime_error`, with the file and the cause.
[[noreturn]] void fail_to_write(const std::filesystem::path& path, std::error_code cause);

/// A file under a temporary name beside its target. It vanishes unless it is committed.
class StagedFile {
 public:
  explicit StagedFile(std::filesystem::path target) : target_(std::move(target)) {}
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile();

  /// Returns the cause of a failure.
  [[nodiscard]] std::error_code try_write(std::string_view content);

  /// Throws `std::runtime_error` instead.
  void write(std::string_view content);

  /// Takes the target's name in one step. If the target is a link, the link goes, and its file is untouched.
  void commit();

 private:
  std::filesystem::path target_;
  std::filesystem::path temporary_;
};

}  // namespace arcfold::report
