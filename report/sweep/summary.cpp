#include <fmt/core.h>

#include "arcfold/sweep_report.hpp"
#include "report/table/listing.hpp"
#include "results/labels.hpp"
#include "results/text/words.hpp"

namespace arcfold {

using namespace report;

std::string to_text(const SweepResult& result) {
  Listing listing;
  listing.line(fmt::format("{}: {} at {} of {}", result.model, result.analysis, result.rows,
                           counted(result.sets, "parameter set", "parameter sets")));
  if (result.resumed > 0) {
    listing.line(fmt::format("Resumed after {}.", counted(result.resumed, "row", "rows")));
  }
  for (const std::string& note : result.notes) {
    listing.line(note);
  }
  std::vector<Listing::Row> rows;
  for (std::size_t k = 0; k < regime_names.size(); ++k) {
    if (const long count = result.regimes.at(k); count > 0) {
      const double percent = 100.0 * static_cast<double>(count) / static_cast<double>(result.rows);
      rows.push_back(
          {{std::string(regime_names.at(k)), std::to_string(count), fmt::format("{:.1f}%", percent)}});
    }
  }
  if (!rows.empty()) {
    listing.heading("Regimes");
    listing.table(rows);
  }
  listing.heading("Search");
  listing.line(fmt::format("Proved to have no other equilibria in the box: {} of {}. Failed: {}.",
                           result.complete, counted(result.rows, "set", "sets"), result.failed),
               2);
  if (from_label<AnalysisKind>(result.analysis) == AnalysisKind::equilibria) {
    listing.line("Cycles were not sought. --analysis cycles finds where the model oscillates.", 2);
  }
  return listing.text();
}

}  // namespace arcfold
