#include "cli/sweep_progress.hpp"

#include <algorithm>
#include <cstdio>

#include <fmt/core.h>
#include <unistd.h>

#include "core/parallel/clock.hpp"

namespace arcfold::cli {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 100) {
    return fmt::format("{:.0f} s", seconds);
  }
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

SweepProgress::SweepProgress(bool prints_rows)
    : is_terminal_(isatty(STDERR_FILENO) != 0), is_silent_(prints_rows && isatty(STDOUT_FILENO) != 0) {}

SweepProgress::~SweepProgress() {
  if (has_shown_ && is_terminal_) {
    (void)std::fputs("\r\x1B[K", stderr);
  }
}

void SweepProgress::show(long rows, long sets) {
  if (first_rows_ < 0) {
    first_rows_ = rows;
    began_ = seconds_now();
    next_time_ = is_terminal_ ? 0.3 : 2.0;
  }
  const double elapsed = seconds_now() - began_;
  if (is_silent_ || elapsed < next_time_) {
    return;
  }
  next_time_ = elapsed + (is_terminal_ ? 0.2 : std::min(elapsed, 60.0));
  has_shown_ = true;
  std::string line = fmt::format("{} of {} sets ({}%)", rows, sets, 100 * rows / sets);
  if (const double rate = static_cast<double>(rows - first_rows_) / elapsed; rate > 0) {
    line += fmt::format(", {:.{}f} a second, about {} left", rate, rate < 10 ? 2 : 0,
                        duration_text(static_cast<double>(sets - rows) / rate));
  }
  (void)std::fputs((is_terminal_ ? "\r\x1B[K" + line : line + '\n').c_str(), stderr);
}

}  // namespace arcfold::cli
