#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace arcfold {

/// How `write` and `plot` treat the files that they find.
struct WriteOptions {
  /// Whether to replace a file that arcfold did not write, or that has been changed since. Otherwise such a
  /// file is refused with `std::invalid_argument`, and nothing is written.
  bool force = false;
};

/// What `write` or `plot` did.
struct Written {
  /// The folder or file that was asked for. But a result that is not finished does not replace one that is,
  /// and goes into a folder named "unfinished" within the folder.
  std::filesystem::path path{};
  bool replaced = false;             ///< Whether an earlier result or figure stood there.
  std::vector<std::string> notes{};  ///< For the user: what else was replaced, moved or kept.
};

}  // namespace arcfold
