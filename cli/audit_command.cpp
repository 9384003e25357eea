#include "arcfold/audit.hpp"
#include "arcfold/audit_report.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "report/files/check_output.hpp"
#include "support/lists.hpp"

namespace arcfold::cli {

int run_audit(const std::vector<std::string>& files, const Arguments& arguments) {
  const std::vector<ClaimsFile> claims = files.empty() ? built_in_claims() : list_of(files, read_claims);
  if (!arguments.output.empty()) {
    report::check_audit_folder({arguments.output, arguments.force, {files.begin(), files.end()}});
  }
  const Audit verdicts = [&] {
    Watch watch;
    return audit(claims, {.illustrate = !arguments.output.empty(),
                          .observer = watch.observer(),
                          .seconds = arguments.budget.seconds});
  }();
  const bool is_saved =
      save(arguments.output, [&] { return write(verdicts, arguments.output, {arguments.force}); });
  print(arguments.json ? to_json(verdicts) : to_text(verdicts));
  return is_saved && !verdicts.interrupted ? success : cut_short;
}

}  // namespace arcfold::cli
