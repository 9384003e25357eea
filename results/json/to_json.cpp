#include <array>
#include <functional>
#include <ranges>

#include "arcfold/json.hpp"
#include "arcfold/verdicts.hpp"
#include "results/fields.hpp"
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

namespace {

/// Writes a type by its list of fields, and has one overload of `write` for each type that has no list.
struct FieldWriter {
  json::Writer& out;

  template <HasFields Owner>
  void write_members(const Owner& owner) const {
    for_each_field<Owner>([&](const auto& field) {
      const auto& value = std::invoke(field.access, owner);
      if (field.presence != Presence::unless_empty || !is_empty(value)) {
        this->write_member(field.key, value, field.layout);
      }
    });
  }

  template <class Value>
  static bool is_empty(const Value& value) {
    if constexpr (requires { value.has_value(); }) {
      return !value.has_value();
    } else if constexpr (requires { value.empty(); }) {
      return value.empty();
    } else {
      return false;
    }
  }

  template <class Value>
  void write_member(std::string_view key, const Value& value, layout::Plain /*layout*/ = {}) const {
    out.key(key);
    write(value);
  }

  void write_member(std::string_view key, const std::vector<Range>& ranges, layout::ByName /*layout*/) const {
    out.key(key).object([&] {
      for (const auto& [name, lower, upper] : ranges) {
        write_member(name, std::array{lower, upper});
      }
    });
  }

  void write_member(std::string_view /*key*/, const Values& values, layout::Inline /*layout*/) const {
    for (const auto& [name, value, digits] : values) {
      out.key(name).number(value, digits);
    }
  }

  void write_member(std::string_view key, const std::array<BranchEnd, 2>& ends,
                    layout::PartOfEnds layout) const {
    write_member(key, std::array{ends[0].*layout.part, ends[1].*layout.part});
  }

  template <class Value>
  void write(const Value& value) const {
    if constexpr (HasFields<Value>) {
      out.object([&] { write_members(value); });
    } else if constexpr (std::is_enum_v<Value>) {
      out.text(label(value));
    } else if constexpr (std::ranges::range<Value>) {
      out.array(value, [this](const auto& item) { this->write(item); });
    } else {
      out.number(static_cast<double>(value));
    }
  }

  template <class Value>
  void write(const std::optional<Value>& value) const {
    if (value) {
      write(*value);
    }
  }

  void write(bool value) const { out.boolean(value); }
  void write(const std::string& value) const { out.text(value); }
  void write(std::complex<double> value) const { write(std::array{value.real(), value.imag()}); }

  void write(const Values& values) const {
    out.object([&] { write_member({}, values, layout::Inline{}); });
  }

  void write(const Table& table) const {
    out.object([&] {
      for (const Column& column : table) {
        write_member(column.name, column.values);
      }
    });
  }
};

}  // namespace

std::string to_json(const Result& result) {
  json::Writer out;
  out.object([&] {
    out.key("format").number(json::format_version);
    FieldWriter{out}.write_members(result);
  });
  return std::move(out).finish();
}

std::string to_json(const Audit& audit) {
  return json::document([&](json::Writer& out) {
    out.key("analysis").text("audit");
    out.key("status").text(label(audit.interrupted ? Status::interrupted : Status::finished));
    FieldWriter{out}.write_member("claims", audit.claims);
  });
}

std::string inspection_json(const Inspection& seen) {
  return json::document([&](json::Writer& out) { FieldWriter{out}.write_member("model", seen); });
}

std::string catalogue_json(const std::vector<Inspection>& models) {
  return json::document([&](json::Writer& out) { FieldWriter{out}.write_member("models", models); });
}

}  // namespace arcfold
