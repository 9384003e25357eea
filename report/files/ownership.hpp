#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace arcfold::report {

/// A manifest lists what arcfold wrote into a folder, with a fingerprint and a name on each line. A sweep has
/// one of its own, since it may share a folder with a result.
inline constexpr const char* result_manifest = ".arcfold-files";
inline constexpr const char* sweep_manifest = ".arcfold-sweep-files";

/// Whether anything has this name, even a link that leads nowhere.
[[nodiscard]] bool is_present(const std::filesystem::path& path);

/// The bytes of a regular file. Empty for anything else, a link included.
[[nodiscard]] std::string content_of(const std::filesystem::path& path);

/// The fingerprints of the files in a manifest that are unchanged, by their names.
using ListedFiles = std::map<std::string, std::string>;
[[nodiscard]] ListedFiles listed_files(const std::filesystem::path& folder, const char* manifest);

/// The user's files among `names`: they are present, and neither listed nor pictures with their own
/// fingerprint.
[[nodiscard]] std::vector<std::filesystem::path> foreign_files(const std::filesystem::path& folder,
                                                               const ListedFiles& listed,
                                                               const std::vector<std::string>& names);

/// Throws `std::invalid_argument`, naming the files, unless there are none or `force` allows replacing them.
/// Nothing allows replacing a folder.
void require_replaceable(const std::vector<std::filesystem::path>& foreign, bool force);

}  // namespace arcfold::report
