#pragma once

#include <filesystem>
#include <string>

#include "arcfold/output.hpp"
#include "arcfold/verdicts.hpp"

namespace arcfold {

/// The verdicts for a reader, paper by paper. It is safe to print on a terminal.
[[nodiscard]] std::string to_text(const Audit& audit);

/// The verdicts as a page with their illustrations. It is one file, with no script, and needs no network.
[[nodiscard]] std::string to_html(const Audit& audit);

/// The verdicts as JUnit XML, with a suite for each paper. A claim fails if its verdict is not the expected
/// one.
[[nodiscard]] std::string to_junit(const Audit& audit);

/// Writes that to a file, whose name must end in .xml. It replaces only what `plot` would.
Written write_junit(const Audit& audit, const std::filesystem::path& file, const WriteOptions& options = {});

/// Writes audit.json, junit.xml, index.html, and claim_N.svg for each illustration, as `write` does for a
/// result.
Written write(const Audit& audit, const std::filesystem::path& folder, const WriteOptions& options = {});

}  // namespace arcfold
