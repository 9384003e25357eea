#pragma once

#include <map>
#include <string>
#include <vector>

namespace arcfold::cli {

/// The long options of each command, with their dashes.
using Vocabulary = std::map<std::string, std::vector<std::string>>;

/// What to tell a user whose words the parser refused with `cause`. A misspelt command or option is the
/// likeliest reason for any error, so it is named first.
[[nodiscard]] std::string explain_misuse(const std::vector<std::string>& words, const Vocabulary& vocabulary,
                                         const std::string& cause);

}  // namespace arcfold::cli
