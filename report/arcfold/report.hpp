#pragma once

#include <filesystem>
#include <string>

#include "arcfold/result.hpp"

namespace arcfold {

/// The result for a reader: what was found, what it means in words, and how far the search can be trusted.
/// It is safe to print on a terminal. Warnings are not part of it.
[[nodiscard]] std::string to_text(const Result& result);

/// Writes result.json, the CSV files, diagram.svg and index.html into `folder`, which is made if need be.
///
/// Files are replaced only once all the new ones are written in full. Files of an earlier result are removed,
/// unless they were edited since; no other file ever is. Throws `std::runtime_error` if a file cannot be
/// written, as on a full disk.
void write(const Result& result, const std::filesystem::path& folder);

}  // namespace arcfold
