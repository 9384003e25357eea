#include "arcfold/json.hpp"
#include "arcfold/report.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "report/files/check_output.hpp"

namespace arcfold::cli {
namespace {

Result watched(const Analysis& analysis, const Model& model, Options options) {
  Watch watch;
  options.observer = watch.observer();
  return analysis(model, options);
}

}  // namespace

int run_analysis(const Arguments& arguments, std::string_view name, const Analysis& analysis) {
  const Options options = to_options(arguments);
  const Model model = load_model(arguments.model, arguments.load);
  if (!arguments.output.empty()) {
    report::check_result_folder({arguments.output, arguments.force, {arguments.model}}, name);
  }
  Result result = watched(analysis, model, options);
  result.settings.command_line = arguments.command_line;
  warn(result.warnings);
  const bool is_saved =
      save(arguments.output, [&] { return write(result, arguments.output, {arguments.force}); });
  print(arguments.json ? to_json(result) : to_text(result));
  return is_saved && result.status == Status::finished ? success : cut_short;
}

}  // namespace arcfold::cli
