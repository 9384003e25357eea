#pragma once

#include <filesystem>
#include <string>

#include "arcfold/output.hpp"
#include "arcfold/result.hpp"

namespace arcfold {

/// The result for a reader: what was found, what it means in words, and how far the search can be trusted.
/// It is safe to print on a terminal. Warnings are not part of it.
[[nodiscard]] std::string to_text(const Result& result);

/// Writes result.json, the CSV files, diagram.svg and index.html into `folder`, which is made if need be.
///
/// An earlier result there is replaced, once all the new files are written in full. But a result that failed
/// or was interrupted is put beside a finished one. Throws `std::invalid_argument`, and writes nothing, if a
/// file of the user's is in the way; and `std::runtime_error` if a file cannot be written, as on a full disk.
Written write(const Result& result, const std::filesystem::path& folder, const WriteOptions& options = {});

}  // namespace arcfold
