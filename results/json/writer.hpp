#pragma once

#include <array>
#include <functional>
#include <ranges>
#include <string>
#include <string_view>
#include <utility>

#include "results/fields.hpp"

namespace arcfold::json {

/// Of every JSON object that arcfold writes. It rises only when a key or a column changes its meaning or goes
/// away.
constexpr int format_version = 1;

/// Appends `value` as a JSON string.
void append_text(std::string& out, std::string_view value);

/// Writes JSON straight into a string. A document tree would cost several times as much, and could not hold
/// numbers longer than a double. A type is written by its list of fields, or else by an overload of `write`.
class Writer {
 public:
  /// Starts a member of the open object. Its value is written next.
  Writer& key(std::string_view name);

  template <class Value>
  void member(std::string_view name, const Value& value, layout::Plain /*layout*/ = {}) {
    key(name).write(value);
  }

  template <HasFields Owner>
  void members(const Owner& owner) {
    for_each_field<Owner>([&](const auto& field) {
      const auto& value = std::invoke(field.access, owner);
      if constexpr (requires { value.empty(); }) {
        if (field.presence == Presence::unless_empty && value.empty()) {
          return;
        }
      }
      this->member(field.key, value, field.layout);
    });
  }

  /// `write_members` adds the members.
  template <class Function>
  void object(const Function& write_members) {
    open('{');
    write_members();
    close('}');
  }

  [[nodiscard]] std::string finish() && { return std::move(out_ += '\n'); }

 private:
  template <class Value>
  void member(std::string_view name, const std::optional<Value>& value, layout::Plain /*layout*/) {
    if (value) {
      member(name, *value);
    }
  }

  void member(std::string_view name, std::optional<bool> value, layout::OrNull /*layout*/) {
    key(name).next() += value ? (*value ? "true" : "false") : "null";
  }
  void member(std::string_view name, const std::vector<Range>& ranges, layout::ByName layout);
  void member(std::string_view name, const Values& values, layout::Inline layout);
  void member(std::string_view name, const std::array<BranchEnd, 2>& ends, layout::PartOfEnds layout) {
    member(name, std::array{ends[0].*layout.part, ends[1].*layout.part});
  }

  template <class Value>
  void write(const Value& value) {
    if constexpr (HasFields<Value>) {
      object([&] { members(value); });
    } else if constexpr (std::is_enum_v<Value>) {
      write(label(value));
    } else if constexpr (std::is_convertible_v<Value, std::string_view>) {
      append_text(next(), value);
    } else if constexpr (std::ranges::range<Value>) {
      open('[');
      for (const auto& item : value) {
        write(item);
      }
      close(']');
    } else {
      write(static_cast<double>(value));
    }
  }

  void write(double value);
  void write(bool value) { next() += value ? "true" : "false"; }
  void write(std::complex<double> value) { write(std::array{value.real(), value.imag()}); }
  void write(const Values& values);
  void write(const Table& table);

  /// The text so far, after the comma and the line break that a further key or value needs.
  std::string& next();
  void open(char bracket);
  void close(char bracket);

  std::string out_;
  int depth_ = 0;
  bool after_value_ = false;
};

/// An object that starts with the format and the version of arcfold. `write_members` adds the rest.
[[nodiscard]] std::string document(const std::function<void(Writer&)>& write_members);

}  // namespace arcfold::json
