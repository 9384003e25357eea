#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace arcfold::report {

/// arcfold 0.1 listed a sweep's summary.json and regimes.svg in no manifest, so nothing shows whether they
/// were edited. They are neither refused nor replaced, but renamed. This gives the names of such files.
[[nodiscard]] std::vector<std::string> old_summary_files(const std::filesystem::path& folder);

/// Renames them, and says so. Throws `std::runtime_error` if it cannot.
[[nodiscard]] std::vector<std::string> rename_old_summary(const std::filesystem::path& folder);

}  // namespace arcfold::report
