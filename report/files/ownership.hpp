#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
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

/// Tells the files in one folder that are as arcfold wrote them from those that are the user's.
class Ownership {
 public:
  Ownership(std::filesystem::path folder, const char* manifest);

  /// The names in the manifest whose files are unchanged.
  [[nodiscard]] std::vector<std::string> listed_files() const;

  /// The manifest's lines for those files.
  [[nodiscard]] std::string listing() const;

  /// Those of `names` that are present, and neither listed nor pictures with their own fingerprint.
  [[nodiscard]] std::vector<std::filesystem::path> foreign_files(const std::vector<std::string>& names) const;

 private:
  std::filesystem::path folder_;
  std::map<std::string, std::string> fingerprints_;  ///< Of the listed files that are unchanged.
};

/// One line of a manifest.
[[nodiscard]] std::string manifest_line(std::string_view name, std::string_view content);

/// Throws `std::invalid_argument`, naming the files, unless there are none or `force` allows replacing them.
/// Nothing allows replacing a folder.
void require_replaceable(const std::vector<std::filesystem::path>& foreign, bool force);

}  // namespace arcfold::report
