#include "report/audit/tally.hpp"

#include <fmt/core.h>

#include "results/text/phrases.hpp"

namespace arcfold::report {

std::string tally(const Audit& audit) {
  return fmt::format("{}: {} confirmed, {} close, {} refuted, {} inconclusive",
                     counted(audit.claims.size(), "claim", "claims"), audit.count(Verdict::confirmed),
                     audit.count(Verdict::close), audit.count(Verdict::refuted),
                     audit.count(Verdict::inconclusive));
}

bool opens_paper(const Audit& audit, std::size_t position) {
  return position == 0 || audit.claims[position].citation != audit.claims[position - 1].citation;
}

}  // namespace arcfold::report
