#include <algorithm>
#include <charconv>
#include <limits>
#include <stdexcept>

#include <fmt/core.h>

#include "arcfold/sweep_result.hpp"
#include "csv/fields.hpp"
#include "json/writer.hpp"
#include "text/number.hpp"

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

}  // namespace

double SweepRow::number(std::string_view column) const {
  const std::string_view field = field_in(*this, column);
  double value = std::numeric_limits<double>::quiet_NaN();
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
    if (row.columns[i].is_text) {
      json::append_text(out, text_in(fields.at(i)));
    } else {
      out += is_plain_number(fields.at(i)) ? fields[i] : "null";
    }
  }
  return out + '}';
}

}  // namespace arcfold
