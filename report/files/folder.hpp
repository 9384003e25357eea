#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "csv/files.hpp"

namespace arcfold::report {

/// Replaces one file atomically. Throws `std::runtime_error` with the cause.
void replace_file(const std::filesystem::path& path, std::string_view content);

/// Writes `files` into `folder`, and removes the files that the last such call wrote there if they are
/// unchanged. If one file cannot be written, none is replaced. Throws `std::runtime_error` with the cause.
void replace_files(const std::filesystem::path& folder, const std::vector<OutputFile>& files);

}  // namespace arcfold::report
