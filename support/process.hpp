#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace arcfold {

/// A program or a plug-in that comes with arcfold. It lies beside the running program or the library, in
/// their installation wherever that was moved to, or else in the folder that the build knew.
[[nodiscard]] std::optional<std::filesystem::path> find_helper(std::string_view name);

/// What a program wrote, and how it ended.
struct ProgramRun {
  std::string output;
  std::string errors;
  std::string failure{};  ///< Such as "ended with status 7". Empty if it succeeded.
};

/// Runs a program, which is looked for on the PATH, and waits for it. Throws `std::system_error` if it
/// cannot.
[[nodiscard]] ProgramRun run_program(std::vector<std::string> command, std::string_view input);

}  // namespace arcfold
