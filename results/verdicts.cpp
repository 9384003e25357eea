#include "arcfold/verdicts.hpp"

#include <algorithm>
#include <array>

#include "results/json/format.hpp"
#include "results/json/writer.hpp"

namespace arcfold {
namespace {

void write_claim(json::Writer& out, const JudgedClaim& claim) {
  out.object([&] {
    out.key("paper").text(claim.paper);
    out.key("citation").text(claim.citation);
    out.key("where").text(claim.where);
    out.key("verdict").text(label(claim.verdict));
    out.key("conditions").text(claim.conditions);
    out.key("published").text(claim.published);
    out.key("computed").text(claim.computed);
    out.key("note").text(claim.note);
    out.key("command").text(claim.command);
    out.key("numbers").array(claim.numbers, [&](const ComparedNumber& number) {
      out.object([&] {
        out.key("name").text(number.name);
        out.key("published").number(number.published);
        out.key("computed").number(number.computed);
      });
    });
  });
}

}  // namespace

std::string_view label(Verdict verdict) {
  constexpr std::array<std::string_view, 4> labels{"confirmed", "close", "inconclusive", "refuted"};
  return labels.at(static_cast<std::size_t>(verdict));
}

std::size_t Audit::count(Verdict verdict) const {
  return static_cast<std::size_t>(std::ranges::count(claims, verdict, &JudgedClaim::verdict));
}

std::string to_json(const Audit& audit) {
  return json::document([&](json::Writer& out) {
    out.key("analysis").text("audit");
    out.key("status").text(json::name_of(audit.interrupted ? Status::interrupted : Status::finished));
    out.key("claims").array(audit.claims, [&](const JudgedClaim& claim) { write_claim(out, claim); });
  });
}

}  // namespace arcfold
