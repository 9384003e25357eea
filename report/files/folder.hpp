#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "arcfold/output.hpp"
#include "results/csv/files.hpp"

// These throw `std::invalid_argument` if a file of the user's is in the way, and `std::runtime_error` if one
// cannot be written. In either case nothing has been replaced.

namespace arcfold::report {

/// Replaces one picture, which has its own fingerprint, in one step.
Written replace_picture(const std::filesystem::path& file, const std::string& content,
                        const WriteOptions& options);

/// Writes `files` into `folder`, and removes the other files in the manifest if they are unchanged.
Written replace_files(const std::filesystem::path& folder, const char* manifest,
                      const std::vector<OutputFile>& files, const WriteOptions& options);

/// Writes the files of a run that did not finish into a folder within `folder`, where they replace nothing
/// but those of an earlier such run.
Written write_beside(const std::filesystem::path& folder, const char* manifest,
                     const std::vector<OutputFile>& files);

/// arcfold 0.1 listed a sweep's summary.json and regimes.svg in no manifest, so nothing shows whether they
/// were edited. They are neither refused nor replaced, but renamed. This gives the names of such files.
[[nodiscard]] std::vector<std::string> old_summary_files(const std::filesystem::path& folder);

/// Renames them, and says so. Throws `std::runtime_error` if it cannot.
[[nodiscard]] std::vector<std::string> rename_old_summary(const std::filesystem::path& folder);

/// Why no file can be written in the folder, if none can. Only an attempt shows it, since permissions say
/// nothing of a read-only or a full file system. It leaves nothing behind, and does not throw.
[[nodiscard]] std::error_code try_writing_in(const std::filesystem::path& folder);

}  // namespace arcfold::report
