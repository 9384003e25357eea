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

void Writer::number(double value) {
  separate();
  if (std::isfinite(value)) {
    append_shortest(out_, value);
  } else {
    out_ += "null";
  }
}

void Writer::number(double value, std::string_view digits) {
  if (!is_plain_number(digits)) {
    number(value);
    return;
  }
  separate();
  out_ += digits;
}

void Writer::boolean(bool value) {
  separate();
  out_ += value ? "true" : "false";
}

void Writer::text(std::string_view value) {
  separate();
  append_text(out_, value);
}

Writer& Writer::key(std::string_view name) {
  text(name);
  out_ += ':';
  after_value_ = false;
  return *this;
}

void Writer::separate() {
  if (after_value_) {
    out_ += ',';
  }
  if (depth_ > 0 && depth_ <= deepest_line_break && out_.back() != ':') {
    out_ += '\n';
    out_.append(static_cast<std::size_t>(depth_), ' ');
  }
  after_value_ = true;
}

void Writer::open(char bracket) {
  separate();
  out_ += bracket;
  ++depth_;
  after_value_ = false;
}

void Writer::close(char bracket) {
  out_ += bracket;
  --depth_;
  after_value_ = true;
}

}  // namespace arcfold::json
