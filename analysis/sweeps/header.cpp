#include <algorithm>

#include <fmt/format.h>

#include "analysis/sweeps/records.hpp"
#include "core/model/names.hpp"
#include "models/reading/text.hpp"

namespace arcfold::sweeps {
namespace {

constexpr int most_lines_searched = 200;

/// The record as a header, with the separator that shows the most parameters.
Header as_header(std::string_view record, long line, const Definition& model) {
  // NumPy writes the header as a comment.
  record.remove_prefix(record.starts_with("# ") ? 2 : 0);
  Header best;
  for (const char separator : std::string(any_separator) + ' ') {
    Header header{line, separator, cells_of(separator == ' ' ? reading::trim(record) : record, separator)};
    header.parameters = std::ranges::count_if(
        header.cells, [&](const std::string& cell) { return has_parameter(model, cell); });
    // Words of a title can be names too.
    if (header.parameters > best.parameters &&
        (separator != ' ' || header.parameters == std::ssize(header.cells))) {
      best = std::move(header);
    }
  }
  return best;
}

bool is_set_under(const Header& header, std::string_view record, const Definition& model) {
  const std::vector<std::string> cells = cells_of(record, header.separator);
  for (std::size_t i = 0; i < std::min(cells.size(), header.cells.size()); ++i) {
    if (has_parameter(model, header.cells[i]) && readings_of(cells[i]).is_number()) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool is_blank(const std::vector<std::string>& cells, char separator) {
  const auto is_number = [](const std::string& cell) { return readings_of(cell).is_number(); };
  const std::string& first = cells.front();
  // A label may start like a comment, but then it has numbers beside it.
  return std::ranges::all_of(cells, &std::string::empty) || (separator == ' ' && first == "#") ||
         (first.starts_with("# ") && std::ranges::none_of(cells, is_number));
}

Header find_header(Records& records, const Definition& model) {
  Header best;
  bool has_sets = false;
  long first_line = 0;
  std::string record;
  // The search goes on past the first sets, since a title can look like a header with a set under it.
  for (int seen = 0; seen < most_lines_searched && records.read(record, any_separator);) {
    if (record.find_first_not_of(" \";,\t|") == std::string::npos) {
      continue;
    }
    first_line = seen++ == 0 ? records.line() : first_line;
    const bool is_set = is_set_under(best, record, model);
    has_sets = has_sets || is_set;
    Header next = as_header(record, records.line(), model);
    if (next.parameters > best.parameters || (next.parameters == best.parameters && !has_sets)) {
      best = std::move(next);
      has_sets = false;
    }
  }
  if (best.parameters == 0) {
    std::vector<std::string> names;
    for (std::size_t k = 0; k < std::min<std::size_t>(model.parameters.size(), 30); ++k) {
      names.push_back(model.parameters[k].name);
    }
    records.refuse(first_line,
                   fmt::format("{}; it needs a header whose cells name parameters of {}, which are {}",
                               first_line == 0 ? "the file is empty" : "no column is a parameter", model.name,
                               fmt::join(names, ", ")));
  }
  best.has_title = best.line > first_line;
  return best;
}

}  // namespace arcfold::sweeps
