#include "arcfold/inspect.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "report/table/inspection.hpp"
#include "support/lists.hpp"

namespace arcfold::cli {

int run_inspect(const Arguments& arguments) {
  const Inspection seen = inspect(load_model(arguments.model, arguments.load), to_options(arguments));
  warn(seen.warnings);
  print(report::inspection_text(seen, arguments.json));
  return success;
}

int run_models(const Arguments& arguments) {
  if (!arguments.model.empty()) {
    return run_inspect(arguments);
  }
  const auto models =
      list_of(catalogue(), [](const std::string& name) { return inspect(catalogue_model(name)); });
  print(report::catalogue_text(models, arguments.json));
  return success;
}

}  // namespace arcfold::cli
