#pragma once

#include <array>
#include <functional>
#include <ranges>

#include "results/fields.hpp"
#include "results/json/writer.hpp"

namespace arcfold::json {

/// Writes a type by its list of fields, and has one overload of `write` for each type that has no list.
struct FieldWriter {
  Writer& out;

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
    } else if constexpr (std::is_convertible_v<Value, std::string_view>) {
      out.text(value);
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

}  // namespace arcfold::json
