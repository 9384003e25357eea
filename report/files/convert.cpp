#include "report/files/convert.hpp"

#include <stdexcept>
#include <system_error>

#include <fmt/core.h>

#include "results/text/printable.hpp"
#include "support/process.hpp"

namespace arcfold::report {

std::string convert_svg(std::string_view svg, std::string format) {
  const std::string dpi = format == "png" ? "300" : "96";
  ProgramRun run;
  try {
    run = run_program({"rsvg-convert", "--format", std::move(format), "--dpi-x", dpi, "--dpi-y", dpi}, svg);
  } catch (const std::system_error& error) {
    throw std::system_error(error.code(),
                            "PDF and PNG need rsvg-convert (in Debian, librsvg2-bin), which cannot be run");
  }
  if (!run.failure.empty()) {
    throw std::runtime_error(fmt::format("rsvg-convert {}: {}", run.failure, printable(run.errors)));
  }
  return std::move(run.output);
}

}  // namespace arcfold::report
