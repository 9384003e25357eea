#include <fmt/core.h>

#include "arcfold/audit_report.hpp"
#include "report/audit/tally.hpp"
#include "report/table/listing.hpp"

namespace arcfold {

std::string to_text(const Audit& audit) {
  report::Listing listing;
  listing.line(report::tally(audit));
  for (std::size_t i = 0; i < audit.claims.size(); ++i) {
    const JudgedClaim& claim = audit.claims[i];
    if (report::opens_paper(audit, i)) {
      listing.heading(claim.citation);
    }
    listing.heading(fmt::format("{}. {}, {}: {}", i + 1, claim.paper, claim.where, label(claim.verdict)));
    constexpr std::string_view column = "{:9}";
    for (const auto& [name, text] : {std::pair{"for", claim.conditions},
                                     {"published", claim.published},
                                     {"computed", claim.computed},
                                     {"note", claim.note}}) {
      if (!text.empty()) {
        listing.table({report::Listing::Row{{fmt::format(column, name)}, {text}}});
      }
    }
    // A cell is never broken across lines, so the command can be pasted.
    if (!claim.command.empty()) {
      listing.table({report::Listing::Row{{fmt::format(column, "repeat"), claim.command}}});
    }
  }
  return listing.text();
}

}  // namespace arcfold
