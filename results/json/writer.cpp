#include "results/json/writer.hpp"

#include <cmath>
#include <cstdint>

#include <fmt/core.h>

#include "results/text/number.hpp"
#include "support/utf8.hpp"

namespace arcfold::json {
namespace {

/// The result's keys and the items of its lists each get a line, so that head, grep and diff are of use.
constexpr int deepest_line_break = 2;

}  // namespace

void append_text(std::string& out, std::string_view value) {
  out += '"';
  while (!value.empty()) {
    const auto [bytes, code, valid] = take_character(value);
    if (!valid) {
      out += "\\ufffd";
    } else if (is_control(code)) {
      out += fmt::format("\\u{:04x}", std::uint32_t{code});
    } else {
      if (code == '"' || code == '\\') {
        out += '\\';
      }
      out += bytes;
    }
  }
  out += '"';
}

std::string document(const std::function<void(Writer&)>& write_members) {
  Writer out;
  out.object([&] {
    out.member("format", format_version);
    out.member("version", version());
    write_members(out);
  });
  return std::move(out).finish();
}

void Writer::member(std::string_view name, const std::vector<Range>& ranges, layout::ByName /*layout*/) {
  key(name).object([&] {
    for (const Range& range : ranges) {
      member(range.name, std::array{range.lower, range.upper});
    }
  });
}

void Writer::member(std::string_view /*name*/, const Values& values, layout::Inline /*layout*/) {
  for (const auto& [name, value, digits] : values) {
    if (is_plain_number(digits)) {
      key(name).next() += digits;
    } else {
      member(name, value);
    }
  }
}

void Writer::write(double value) {
  if (std::isfinite(value)) {
    append_shortest(next(), value);
  } else {
    next() += "null";
  }
}

void Writer::write(const Values& values) {
  object([&] { member({}, values, layout::Inline{}); });
}

void Writer::write(const Table& table) {
  object([&] {
    for (const Column& column : table) {
      member(column.name, column.values);
    }
  });
}

Writer& Writer::key(std::string_view name) {
  write(name);
  out_ += ':';
  after_value_ = false;
  return *this;
}

std::string& Writer::next() {
  if (after_value_) {
    out_ += ',';
  }
  if (depth_ > 0 && depth_ <= deepest_line_break && out_.back() != ':') {
    out_ += '\n';
    out_.append(static_cast<std::size_t>(depth_), ' ');
  }
  after_value_ = true;
  return out_;
}

void Writer::open(char bracket) {
  next() += bracket;
  ++depth_;
  after_value_ = false;
}

void Writer::close(char bracket) {
  out_ += bracket;
  --depth_;
  after_value_ = true;
}

}  // namespace arcfold::json
