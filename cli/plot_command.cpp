#include "arcfold/json.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "report/files/check_output.hpp"
#include "support/lists.hpp"

namespace arcfold::cli {

int run_plot(const PlotArguments& arguments) {
  PlotOptions options = arguments.options;
  read_limits("--x-range", arguments.x_range, options.x_axis);
  read_limits("--y-range", arguments.y_range, options.y_axis);
  const std::vector<Result> results = list_of(arguments.results, read_result);
  if (arguments.output.empty()) {
    print(to_svg(results, options));
  } else {
    report::check_picture_file(
        {arguments.output, arguments.force, {arguments.results.begin(), arguments.results.end()}});
    tell(plot(results, arguments.output, options, {arguments.force}), "figure");
  }
  return success;
}

}  // namespace arcfold::cli
