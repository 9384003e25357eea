#include "arcfold/json.hpp"
#include "arcfold/verdicts.hpp"
#include "results/json/field_writer.hpp"
#include "results/json/format.hpp"
#include "results/json/inspection.hpp"

namespace arcfold {

// Audits and inspections are only ever written, so their lists stand here.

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
};

template <>
constexpr std::tuple fields<Inspection::Quantity>{
    ResultField{"name", &Inspection::Quantity::name},
    ResultField{"value", &Inspection::Quantity::value},
    ResultField{"meaning", &Inspection::Quantity::meaning},
};

template <>
constexpr std::tuple fields<Inspection>{
    ResultField{"name", [](const Inspection& seen) { return seen.model.name; }},
    ResultField{"title", [](const Inspection& seen) { return seen.model.title; }},
    ResultField{"source", [](const Inspection& seen) { return seen.model.source; }},
    ResultField{"states", &Inspection::states},
    ResultField{"parameters", &Inspection::parameters},
    ResultField{"equations", [](const Inspection& seen) { return seen.model.equations; }},
    ResultField{"outputs", &Inspection::outputs},
    ResultField{"vary", &Inspection::vary, Presence::optional, layout::ByName{}},
    ResultField{"box", &Inspection::box, Presence::optional, layout::ByName{}},
    ResultField{"conserved", &Inspection::conserved},
    ResultField{"invariant_planes", &Inspection::invariant_planes},
    ResultField{"kinks", &Inspection::kinks},
    ResultField{"autonomous", &Inspection::autonomous},
    ResultField{"warnings", &Inspection::warnings},
};

std::string to_json(const Result& result) {
  json::Writer out;
  out.object([&] {
    out.key("format").number(json::format_version);
    json::FieldWriter{out}.write_members(result);
  });
  return std::move(out).finish();
}

std::string to_json(const Audit& audit) {
  return json::document([&](json::Writer& out) {
    out.key("analysis").text("audit");
    out.key("status").text(label(audit.interrupted ? Status::interrupted : Status::finished));
    json::FieldWriter{out}.write_member("claims", audit.claims);
  });
}

std::string inspection_json(const Inspection& seen) {
  return json::document([&](json::Writer& out) { json::FieldWriter{out}.write_member("model", seen); });
}

std::string catalogue_json(const std::vector<Inspection>& models) {
  return json::document([&](json::Writer& out) { json::FieldWriter{out}.write_member("models", models); });
}

}  // namespace arcfold
