#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

// These find out before a computation whether its output can be written. They throw `std::invalid_argument`
// if not, and leave nothing behind.

namespace arcfold::report {

/// Where a command is to write.
struct Destination {
  std::filesystem::path path{};
  bool force = false;
  std::vector<std::filesystem::path> inputs{};  ///< What the command reads, which not even `force` replaces.
};

/// For the result of this analysis, such as "diagram". Every file that it might come to fill counts.
void check_result_folder(const Destination& folder, std::string_view analysis);

void check_audit_folder(const Destination& folder);

/// For the summary of a sweep. `sweep` itself checks the files of its rows.
void check_sweep_folder(const Destination& folder, bool may_have_map);

/// For a JUnit report, whose folder need not exist yet.
void check_junit_file(const Destination& file);

/// The name decides how a file's fingerprint is read.
void require_xml_name(const std::filesystem::path& file);

/// For a figure. Whose file it would replace is left to `plot`, which may find that it changes nothing.
void check_picture_file(const Destination& file);

}  // namespace arcfold::report
