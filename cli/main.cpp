#include "cli/command_line.hpp"
#include "cli/terminal.hpp"

int main(int argc, char** argv) {
  try {
    return arcfold::cli::run_command_line({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    return arcfold::cli::report_failure(error);
  }
}
