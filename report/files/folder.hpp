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

}  // namespace arcfold::report
