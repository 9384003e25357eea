#include "sweep/fields.hpp"

#include <cmath>

#include "csv.hpp"
#include "text/number.hpp"

namespace arcfold {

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

void append_text_field(std::string& line, std::string_view text) {
  if (text.empty()) {
    line += ',';
    return;
  }
  // A table with one column and no rows is that one field, and a line break.
  line += to_csv({{std::string(text)}});
  line.back() = ',';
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
  const auto first = text.find_first_not_of(' ', 1);
  const bool is_guarded =
      text.starts_with('\'') && first != std::string::npos && first == text.find_first_of("=+-@");
  return is_guarded ? text.substr(1) : text;
}

}  // namespace arcfold
