#include <algorithm>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/core.h>

#include "arcfold/audit_report.hpp"
#include "report/files/fingerprint.hpp"
#include "report/svg/canvas.hpp"
#include "results/text/printable.hpp"

namespace arcfold {
namespace {

/// XML has no way to write a control character, U+FFFE or U+FFFF, so they are spelt out.
std::string xml_text(std::string_view text) {
  std::string safe = report::escaped(printable(text));
  boost::replace_all(safe, "\xEF\xBF\xBE", "\\ufffe");
  boost::replace_all(safe, "\xEF\xBF\xBF", "\\uffff");
  return safe;
}

std::string test_case(const JudgedClaim& claim, std::size_t number) {
  std::string details;
  for (const auto& [name, text] : {std::pair{"for", claim.conditions},
                                   {"published", claim.published},
                                   {"computed", claim.computed},
                                   {"note", claim.note},
                                   {"repeat", claim.command}}) {
    details += text.empty() ? "" : fmt::format("{}: {}\n", name, xml_text(text));
  }
  const std::string body =
      claim.is_as_expected()
          ? fmt::format("<system-out>{}\n{}</system-out>", label(claim.verdict), details)
          : fmt::format(R"(<failure type="{0}" message="{0}, where {1} was expected">{2}</failure>)",
                        label(claim.verdict), label(claim.expected), details);
  return fmt::format("<testcase classname=\"{}\" name=\"{}. {}\">\n{}\n</testcase>\n", xml_text(claim.paper),
                     number, xml_text(claim.where), body);
}

}  // namespace

std::string to_junit(const Audit& audit) {
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites name=\"arcfold audit\" tests=\"{}\" failures=\"{}\" errors=\"0\">\n",
      audit.claims.size(), audit.unexpected());
  for (auto claim = audit.claims.begin(); claim != audit.claims.end();) {
    const auto end = std::find_if(claim, audit.claims.end(), [&](const JudgedClaim& other) {
      return other.citation != claim->citation;
    });
    xml += fmt::format("<testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\">\n",
                       xml_text(claim->citation), end - claim,
                       std::ranges::count(claim, end, false, &JudgedClaim::is_as_expected));
    for (; claim != end; ++claim) {
      xml += test_case(*claim, claim - audit.claims.begin() + 1);
    }
    xml += "</testsuite>\n";
  }
  return report::with_fingerprint(xml + "</testsuites>\n", ".xml");
}

}  // namespace arcfold
