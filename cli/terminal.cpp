#include "cli/terminal.hpp"

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <stdexcept>
#include <system_error>

#include <fmt/core.h>
#include <unistd.h>

#include "core/parallel/clock.hpp"
#include "results/text/printable.hpp"

namespace arcfold::cli {
namespace {

/// A signal handler has no other way to speak. Other threads listen, so it is atomic.
std::atomic<bool> interrupted = false;

void on_signal(int number) {
  interrupted = true;
  (void)std::signal(number, SIG_DFL);  // A second one ends the process.
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void complain(std::string_view message) { (void)std::fputs((printable(message) + "\n").c_str(), stderr); }

ExitStatus report_failure(const std::exception& error) {
  complain(error.what());
  return dynamic_cast<const std::invalid_argument*>(&error) != nullptr ? bad_input : cut_short;
}

void warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    complain("warning: " + warning);
  }
}

void tell(const Written& written, std::string_view noun) {
  if (written.replaced) {
    complain(fmt::format("note: replaced the earlier {} in {}", noun, written.path.string()));
  }
  for (const std::string& note : written.notes) {
    complain("note: " + note);
  }
}

bool save(const std::string& folder, const std::function<Written()>& write) {
  try {
    if (!folder.empty()) {
      tell(write(), "result");
    }
    return true;
  } catch (const std::exception& error) {
    complain(error.what());
    return false;
  }
}

Watch::Watch() : next_report_(seconds_now() + 1), is_terminal_(isatty(STDERR_FILENO) != 0) {
  for (const int number : {SIGINT, SIGTERM}) {
    (void)std::signal(number, on_signal);
  }
}

Watch::~Watch() {
  if (has_reported_) {
    (void)std::fputs("\r\x1B[K", stderr);
  }
}

bool Watch::is_interrupted() { return interrupted; }

Observer Watch::observer() {
  return [this](const Progress& progress) {
    if (is_terminal_ && seconds_now() > next_report_) {
      next_report_ = seconds_now() + 0.2;
      has_reported_ = true;
      const std::string place =
          progress.values.empty() ? "" : fmt::format(" at {:.6g}", progress.values.front());
      fmt::print(stderr, "\r\x1B[K{} steps; now: {}{}", progress.steps, progress.stage, place);
    }
    return !is_interrupted();
  };
}

}  // namespace arcfold::cli
