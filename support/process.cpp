#include "support/process.hpp"

#include <algorithm>
#include <array>
#include <cerrno>

#include <dlfcn.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/files.hpp"

namespace arcfold {
namespace {

namespace fs = std::filesystem;

/// A file in memory. Unlike a pipe it never blocks, so a program's three streams need no interleaving.
File memory_file(std::string_view content = "") {
  File file(fdopen(memfd_create("arcfold", MFD_CLOEXEC), "w+b"));
  if (!file || std::fwrite(content.data(), 1, content.size(), file.get()) != content.size() ||
      std::fseek(file.get(), 0, SEEK_SET) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write a temporary file");
  }
  return file;
}

std::string content_of(const File& file) {
  std::error_code error;
  std::string content = read_all(lseek(fileno(file.get()), 0, SEEK_SET) == 0 ? file.get() : nullptr, error);
  if (error) {
    throw std::system_error(error, "cannot read a temporary file");
  }
  return content;
}

}  // namespace

std::optional<fs::path> find_helper(std::string_view name) {
  std::error_code error;
  const fs::path program = fs::read_symlink("/proc/self/exe", error).parent_path();
  // This finds the shared library that holds this code. A static link leaves only the program's name.
  static const char anchor = 0;
  Dl_info found{};
  const fs::path library =
      dladdr(&anchor, &found) == 0 ? fs::path() : fs::path(found.dli_fname).parent_path();
  for (const fs::path& folder : {program, library, library / ARCFOLD_HELPERS_FROM_LIB,
                                 program / ARCFOLD_HELPERS_FROM_BIN, fs::path(ARCFOLD_HELPERS)}) {
    if (folder.is_absolute() && fs::is_regular_file(folder / name, error)) {
      return folder / name;
    }
  }
  return std::nullopt;
}

ProgramRun run_program(std::vector<std::string> command, std::string_view input) {
  std::vector<char*> arguments(command.size() + 1);
  std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });
  const std::array streams{memory_file(input), memory_file(), memory_file()};
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_adddup2(&actions, fileno(streams.at(stream).get()), stream);
  }
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, command.front().c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), "cannot start " + command.front());
  }
  int status = 0;
  pid_t ended = 0;
  do {
    ended = waitpid(child, &status, 0);
  } while (ended < 0 && errno == EINTR);

  ProgramRun run{content_of(streams[STDOUT_FILENO]), content_of(streams[STDERR_FILENO])};
  if (ended < 0) {
    // Where SIGCHLD is ignored, the wait lasts until the program ends, but its status is lost.
    run.failure = run.output.empty() ? "ended without output" : "";
  } else if (WIFSIGNALED(status)) {
    run.failure = fmt::format("was stopped by signal {}", WTERMSIG(status));
  } else if (WEXITSTATUS(status) != 0) {
    run.failure = fmt::format("ended with status {}", WEXITSTATUS(status));
  }
  return run;
}

}  // namespace arcfold
