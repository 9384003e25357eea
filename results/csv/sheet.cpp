#include "results/csv/sheet.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "results/csv/fields.hpp"
#include "results/lookup.hpp"
#include "results/text/number.hpp"

namespace arcfold {

void Sheet::text(std::string_view name, std::string_view value) {
  append_text_field(cell("text", name, ","), value);
}

void Sheet::numbers(std::string_view group, const Values& values, std::string_view suffix) {
  for (const auto& [name, value, digits] : values) {
    std::string& field = cell(group, name + std::string(suffix), "NaN,");
    if (is_plain_number(digits)) {
      field = digits + ',';
    } else {
      append_number_field(field, value);
    }
  }
}

std::string Sheet::csv() && {
  std::ranges::stable_sort(columns_, {}, &Fields::rank);
  std::string out = header();
  for (std::size_t row = 0; row < rows_; ++row) {
    for (const Fields& column : columns_) {
      out += row < column.rows.size() ? column.rows[row] : column.missing;
    }
    end_line(out);
  }
  return out;
}

std::string Sheet::header() const {
  std::set<std::string> taken;
  for (const Fields& column : columns_) {
    if (column.is_of_model) {
      taken.insert(column.name);
    }
  }
  const auto is_taken = [&](const std::string& name) { return !taken.insert(name).second; };
  std::string line;
  for (const Fields& column : columns_) {
    append_text_field(line, column.is_of_model ? column.name : untaken(column.name, is_taken));
  }
  end_line(line);
  return line;
}

std::string& Sheet::cell(std::string_view group, std::string_view name, const char* missing) {
  const auto [place, added] = positions_.try_emplace(fmt::format("{} {}", group, name), columns_.size());
  if (added) {
    columns_.push_back({std::string(name), rank_, group == "model", missing});
  }
  Fields& column = columns_[place->second];
  column.rows.resize(rows_ - 1, column.missing);
  return column.rows.emplace_back();
}

}  // namespace arcfold
