#include "results/csv/fields.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "results/text/number.hpp"
#include "results/text/printable.hpp"

namespace arcfold {
namespace {

/// A spreadsheet runs a field that starts with = + - or @, even a quoted one.
bool is_formula(std::string_view text) {
  const auto first = text.find_first_not_of(' ');
  return first != std::string_view::npos && first == text.find_first_of("=+-@");
}

}  // namespace

/// pandas, R, MATLAB and gnuplot all read these spellings of what is not finite.
void append_number_field(std::string& line, double value) {
  if (std::isfinite(value)) {
    append_shortest(line, value);
  } else if (std::isnan(value)) {
    line += "NaN";
  } else {
    line += std::signbit(value) ? "-Inf" : "Inf";
  }
  line += ',';
}

/// Quoting follows RFC 4180.
void append_text_field(std::string& line, std::string_view text) {
  const std::string shown = printable(text);
  if (std::ranges::all_of(shown, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; })) {
    line += shown;
  } else {
    line += is_formula(shown) ? "\"'" : "\"";
    for (const char c : shown) {
      line.append(c == '"' ? 2 : 1, c);
    }
    line += '"';
  }
  line += ',';
}

std::vector<std::string_view> fields_of(std::string_view line) {
  std::vector<std::string_view> fields;
  bool is_quoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    is_quoted = is_quoted != (line[at] == '"');
    if (line[at] == ',' && !is_quoted) {
      fields.push_back(line.substr(start, at - start));
      start = at + 1;
    }
  }
  fields.push_back(line.substr(start));
  return fields;
}

std::string text_in(std::string_view field) {
  if (!field.starts_with('"')) {
    return std::string(field);
  }
  std::string text;
  for (std::size_t at = 1; at + 1 < field.size(); at += field[at] == '"' ? 2 : 1) {
    text += field[at];
  }
  return text.starts_with('\'') && is_formula(std::string_view(text).substr(1)) ? text.substr(1) : text;
}

}  // namespace arcfold
