#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

namespace arcfold {

/// Closes a C stream whose errors have been dealt with.
struct CloseFile {
  void operator()(std::FILE* file) const { (void)std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

/// Sees all that has been read after each block, and says whether to stop. It keeps an endless device out.
using IsEnough = std::function<bool(std::string_view)>;

/// The rest of a stream, or the bytes of a file or a pipe. A failure sets `error`, and gives no bytes.
///@{
[[nodiscard]] std::string read_all(std::FILE* stream, std::error_code& error, const IsEnough& is_enough = {});
[[nodiscard]] std::string read_file(const std::filesystem::path& path, std::error_code& error,
                                    const IsEnough& is_enough = {});
///@}

}  // namespace arcfold
