#include <algorithm>
#include <charconv>
#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/sweep_result.hpp"
#include "results/csv/fields.hpp"
#include "results/json/writer.hpp"
#include "results/text/number.hpp"
#include "support/constants.hpp"

namespace arcfold {
namespace {

std::string_view field_in(const SweepRow& row, std::string_view column) {
  const auto found = std::ranges::find(row.columns, column, &SweepColumn::name);
  if (found == row.columns.end()) {
    throw std::invalid_argument(
        fmt::format("the sweep has no column '{}'; its columns are {}", column, csv_header(row.columns)));
  }
  return fields_of(row.csv).at(found - row.columns.begin());
}

/// JSON has no number for these.
bool is_undefined(std::string_view field) {
  return field.empty() || field == "NaN" || field == "Inf" || field == "-Inf";
}

}  // namespace

double SweepRow::number(std::string_view column) const {
  const std::string_view field = field_in(*this, column);
  double value = undefined;
  std::from_chars(field.data(), field.data() + field.size(), value);
  return value;
}

std::string SweepRow::text(std::string_view column) const { return text_in(field_in(*this, column)); }

std::string csv_header(std::span<const SweepColumn> columns) {
  std::string line;
  for (const SweepColumn& column : columns) {
    append_text_field(line, column.name);
  }
  return line.substr(0, line.size() - 1);
}

std::string to_json(const SweepRow& row) {
  const std::vector<std::string_view> fields = fields_of(row.csv);
  std::string out = "{";
  for (std::size_t i = 0; i < row.columns.size(); ++i) {
    out += i == 0 ? "" : ",";
    json::append_text(out, row.columns[i].name);
    out += ':';
    const bool holds_numbers = !row.columns[i].is_text;
    if (holds_numbers && is_plain_number(fields.at(i))) {
      out += fields[i];
    } else if (holds_numbers && is_undefined(fields[i])) {
      out += "null";
    } else {
      // Even a column of numbers holds text, where it was copied from a file that has some.
      json::append_text(out, text_in(fields.at(i)));
    }
  }
  return out + '}';
}

}  // namespace arcfold
