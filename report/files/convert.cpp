#include "report/files/convert.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <system_error>
#include <vector>

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "results/text/printable.hpp"

namespace arcfold::report {
namespace {

/// A nameless file. Unlike a pipe it never blocks, so the three streams need no interleaving.
class Spool {
 public:
  explicit Spool(std::string_view content = "") {
    if (!file_ || std::fwrite(content.data(), 1, content.size(), file_.get()) != content.size() ||
        std::fseek(file_.get(), 0, SEEK_SET) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot write a temporary file");
    }
  }

  [[nodiscard]] int descriptor() const { return fileno(file_.get()); }

  [[nodiscard]] std::string content() const {
    std::string text;
    std::array<char, 1 << 16> block{};
    while (true) {
      const ssize_t size = pread(descriptor(), block.data(), block.size(), static_cast<off_t>(text.size()));
      if (size < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot read a temporary file");
      }
      if (size == 0) {
        return text;
      }
      text.append(block.data(), static_cast<std::size_t>(size));
    }
  }

 private:
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };
  std::unique_ptr<std::FILE, Closer> file_{std::tmpfile()};
};

/// Whether the command succeeded. Throws if it cannot be started.
bool run(std::vector<std::string> command, const Spool& input, const Spool& output, const Spool& errors) {
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) {
    arguments[i] = command[i].data();
  }
  posix_spawn_file_actions_t streams{};
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, input.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&streams, output.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&streams, errors.descriptor(), STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments.front(), &streams, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(),
                            "PDF and PNG need rsvg-convert (in Debian, librsvg2-bin), which cannot be run");
  }
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

}  // namespace

std::string convert_svg(std::string_view svg, std::string format) {
  const std::string dpi = format == "png" ? "300" : "96";
  const Spool input(svg);
  const Spool output;
  const Spool errors;
  if (!run({"rsvg-convert", "--format", std::move(format), "--dpi-x", dpi, "--dpi-y", dpi}, input, output,
           errors)) {
    throw std::runtime_error(fmt::format("rsvg-convert failed: {}", printable(errors.content())));
  }
  return output.content();
}

}  // namespace arcfold::report
