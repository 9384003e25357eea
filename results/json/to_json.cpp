#include "arcfold/json.hpp"
#include "arcfold/verdicts.hpp"
#include "results/json/writer.hpp"

namespace arcfold {

// Audits are only ever written, so their lists stand here.

template <>
constexpr std::tuple fields<ComparedNumber>{
    ResultField{"name", &ComparedNumber::name},
    ResultField{"published", &ComparedNumber::published},
    ResultField{"computed", &ComparedNumber::computed},
};

template <>
constexpr std::tuple fields<JudgedClaim>{
    ResultField{"paper", &JudgedClaim::paper},           ResultField{"citation", &JudgedClaim::citation},
    ResultField{"where", &JudgedClaim::where},           ResultField{"verdict", &JudgedClaim::verdict},
    ResultField{"conditions", &JudgedClaim::conditions}, ResultField{"published", &JudgedClaim::published},
    ResultField{"computed", &JudgedClaim::computed},     ResultField{"note", &JudgedClaim::note},
    ResultField{"command", &JudgedClaim::command},       ResultField{"numbers", &JudgedClaim::numbers},
    ResultField{"expected", &JudgedClaim::expected},     ResultField{"proved", &JudgedClaim::proved},
};

std::string to_json(const Result& result) {
  json::Writer out;
  out.object([&] {
    out.member("format", json::format_version);
    out.members(result);
  });
  return std::move(out).finish();
}

std::string to_json(const Audit& audit) {
  return json::document([&](json::Writer& out) {
    out.member("analysis", "audit");
    out.member("status", audit.interrupted ? Status::interrupted : Status::finished);
    out.member("claims", audit.claims);
  });
}

}  // namespace arcfold
