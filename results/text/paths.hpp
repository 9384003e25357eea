#pragma once

#include <string>
#include <string_view>

// Results are sent to others and published, so they must not tell how their author's machine is laid out.

namespace arcfold {

/// The last part of an absolute path. Any other text is returned as it is.
[[nodiscard]] std::string without_folders(std::string_view path);

/// A command line made of `shell_word`s, with every absolute path cut to its last part. A path may be a word
/// of its own, or be joined to an option as in --csv=/data/sets.csv and -o/data/out.
[[nodiscard]] std::string command_without_folders(std::string_view command);

}  // namespace arcfold
