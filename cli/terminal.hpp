#pragma once

#include <exception>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "arcfold/options.hpp"
#include "arcfold/output.hpp"

namespace arcfold::cli {

enum ExitStatus : int { success = 0, cut_short = 1, bad_input = 2, unexpected_verdict = 3 };

/// Writes to standard output. Throws `std::runtime_error` if it cannot.
void print(std::string_view text);

/// Writes one line to standard error, with its control characters made harmless.
void complain(std::string_view message);

/// Complains of an error, and gives the exit status that it calls for.
[[nodiscard]] ExitStatus report_failure(const std::exception& error);

void warn(const std::vector<std::string>& warnings);

/// Says on standard error what a write has replaced or moved. `noun` is what was written, such as "figure".
void tell(const Written& written, std::string_view noun);

/// Calls `write` if a folder was given. A failure is reported and gives false, so that the result can still
/// be printed.
[[nodiscard]] bool save(const std::string& folder, const std::function<Written()>& write);

/// While it lives, Ctrl-C stops the analysis instead of the process, and work that takes over a second
/// shows its progress on a terminal.
class Watch {
 public:
  Watch();
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  [[nodiscard]] Observer observer();

  /// Says how far a sweep has come. Off a terminal, as in the log of a batch job, it adds a line now and
  /// then. The first call gives the rows that were resumed.
  void show_sweep(long rows, long sets);

  /// Whether Ctrl-C or a request to terminate has come.
  [[nodiscard]] static bool is_interrupted();

 private:
  void show(const std::string& line);

  double next_report_;
  bool is_terminal_;
  bool has_reported_ = false;
  long first_rows_ = -1;
  double began_ = 0.0;
};

}  // namespace arcfold::cli
