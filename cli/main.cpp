#include <stdexcept>

#include "cli/command_line.hpp"
#include "cli/terminal.hpp"

int main(int argc, char** argv) {
  try {
    return arcfold::cli::run_command_line({argv + 1, argv + argc});
  } catch (const std::invalid_argument& error) {
    arcfold::cli::complain(error.what());
    return arcfold::cli::bad_input;
  } catch (const std::exception& error) {
    arcfold::cli::complain(error.what());
    return arcfold::cli::cut_short;
  }
}
