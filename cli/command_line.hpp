#pragma once

#include <string>
#include <vector>

namespace arcfold::cli {

/// Reads the words after the program's name, and runs their command. Returns the exit status. Throws
/// `std::invalid_argument` for bad input.
[[nodiscard]] int run_command_line(const std::vector<std::string>& words);

}  // namespace arcfold::cli
