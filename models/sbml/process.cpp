#include "models/sbml/process.hpp"

#include <array>
#include <cerrno>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <system_error>

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace arcfold::sbml {
namespace {

namespace fs = std::filesystem;

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { ::close(number_); }

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

/// The folder of the shared library that holds this code. A static link leaves only the program's name.
fs::path library_folder() {
  static const char anchor = 0;
  Dl_info found{};
  return ::dladdr(&anchor, &found) == 0 ? fs::path() : fs::path(found.dli_fname).parent_path();
}

/// Beside the running program or the library, in their installation wherever it was moved to, or else in the
/// folder that the build knew.
std::optional<fs::path> find_translator() {
  std::error_code error;
  const fs::path program = fs::read_symlink("/proc/self/exe", error).parent_path();
  const fs::path library = library_folder();
  for (const fs::path& folder : {program, library, library / ARCFOLD_HELPERS_FROM_LIB,
                                 program / ARCFOLD_HELPERS_FROM_BIN, fs::path(ARCFOLD_HELPERS)}) {
    if (folder.is_absolute() && fs::is_regular_file(folder / "arcfold-sbml", error)) {
      return folder / "arcfold-sbml";
    }
  }
  return std::nullopt;
}

/// Starts the program with `channel` as its standard input and output.
pid_t start(std::string program, bool amounts, const Descriptor& channel) {
  std::string units = amounts ? "amounts" : "concentrations";
  const std::array<char*, 3> arguments{program.data(), units.data(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, channel.number(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, channel.number(), STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const int error = posix_spawn(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), "cannot start " + program);
  }
  return child;
}

/// The translator reads everything before it writes, so neither side can block the other.
std::string exchange(const Descriptor& channel, std::string_view request) {
  while (!request.empty()) {
    const ssize_t sent = ::send(channel.number(), request.data(), request.size(), MSG_NOSIGNAL);
    if (sent >= 0) {
      request.remove_prefix(sent);
    } else if (errno != EINTR) {
      break;
    }
  }
  ::shutdown(channel.number(), SHUT_WR);
  std::string reply;
  std::array<char, 16384> chunk{};
  while (true) {
    const ssize_t received = ::read(channel.number(), chunk.data(), chunk.size());
    if (received > 0) {
      reply.append(chunk.data(), received);
    } else if (received == 0 || errno != EINTR) {
      return reply;
    }
  }
}

}  // namespace

std::string run_translator(std::string_view document, const std::string& name, bool amounts) {
  const auto program = find_translator();
  if (!program) {
    throw std::invalid_argument(
        name + " is SBML, which needs the program arcfold-sbml; build arcfold with -DARCFOLD_SBML=ON");
  }
  // Unlike a pipe, a socket can be written to without the risk of SIGPIPE.
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot open a channel to arcfold-sbml");
  }
  const Descriptor ours(ends[0]);
  const pid_t child = start(*program, amounts, Descriptor(ends[1]));
  std::string listing = exchange(ours, document);
  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (WIFSIGNALED(status)) {
    throw std::invalid_argument(
        fmt::format("{} cannot be read: libSBML was stopped by signal {}", name, WTERMSIG(status)));
  }
  if (WEXITSTATUS(status) != 0) {
    throw std::invalid_argument(fmt::format("{} cannot be read: {} ended with status {}", name,
                                            program->string(), WEXITSTATUS(status)));
  }
  return listing;
}

}  // namespace arcfold::sbml
