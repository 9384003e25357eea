#include <algorithm>
#include <array>
#include <stdexcept>

#include <fmt/format.h>

#include "analysis/sweeps/fingerprint.hpp"
#include "analysis/sweeps/records.hpp"
#include "analysis/sweeps/sets.hpp"
#include "core/model/names.hpp"
#include "models/reading/text.hpp"
#include "results/text/number.hpp"
#include "support/constants.hpp"
#include "support/lists.hpp"

namespace arcfold::sweeps {
namespace {

using reading::quote;

/// Whether the numbers under this heading only name the rows.
bool names_rows(std::string_view heading) {
  constexpr std::array usual{"#",  "case", "id",        "index", "label",    "name", "no",    "no.",
                             "nr", "row",  "replicate", "run",   "scenario", "set",  "sample"};
  return std::ranges::find(usual, lower_case(heading)) != usual.end();
}

bool marks_a_total(const Label& label) {
  constexpr std::array usual{"gesamt", "grand total", "subtotal", "sum",
                             "summe",  "total",       "total:",   "totals"};
  return std::ranges::find(usual, lower_case(label.cell)) != usual.end();
}

/// A cell that a message may have to point to.
struct Witness {
  long line = 0;
  std::string cell{};
};

/// What one column holds.
struct Contents {
  long numbers = 0;
  long texts = 0;
  bool has_points = false;  ///< Whether some number can be read with a decimal point only.
  bool has_commas = false;
  Witness doubtful_point{};  ///< The first number like 1.234.
  Witness doubtful_comma{};

  void add(const std::string& cell, const Readings& readings, long line) {
    numbers += readings.is_number() ? 1 : 0;
    texts += readings.is_number() || cell.empty() ? 0 : 1;
    has_points = has_points || (readings.with_point && !readings.with_comma);
    has_commas = has_commas || (readings.with_comma && !readings.with_point);
    Witness& first = cell.find('.') == std::string::npos ? doubtful_comma : doubtful_point;
    if (readings.is_ambiguous() && first.line == 0) {
      first = {line, cell};
    }
  }
};

/// Whether the digits may be a code such as 007, or a season such as 2023/24. As a number it would be lost.
bool is_code(std::string_view cell) {
  return (cell.size() > 1 && cell[0] == '0' && reading::is_digit(cell[1])) ||
         cell.find('/') != std::string_view::npos;
}

/// The file is surveyed in full before any set is run, so that a fault in its form costs no work.
class FileSets final : public Sets {
 public:
  FileSets(const Definition& model, const SetFile& file)
      : records_(file.path), header_(find_header(records_, model)), given_mark_(file.decimal) {
    find_parameters(model);
    survey();
    choose_labels(model, file.keep);
    // The kept columns have no say in how the parameters are read, so that --keep changes no result.
    parameter_mark_ = decimal_mark(parameter_columns_, parameter_columns_);
    std::vector<std::size_t> numeric = parameter_columns_;
    numeric.insert(numeric.end(), kept_columns_.begin(), kept_columns_.end());
    kept_mark_ = decimal_mark(kept_columns_, numeric);
    if (header_.has_title) {
      notes.push_back(fmt::format("The header is line {}; what stands above it is not read.", header_.line));
    }
    if (!labels.empty()) {
      const auto names = list_of(labels, &SweepColumn::name);
      notes.push_back(fmt::format("Copied to the rows, not used as parameters: {}.", fmt::join(names, ", ")));
    }
    identity =
        fmt::format("{} rows of {} with fingerprint {}", count, fmt::join(parameters, ", "), fingerprint());
    restart();
  }

  ParameterSet next() override {
    if (!read_row()) {
      throw std::runtime_error("the file of sets has become shorter while it was read");
    }
    const bool is_last = ++position_ == count;
    ParameterSet set;
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      const std::string& cell = cells_[parameter_columns_[k]];
      const auto value = value_of(cell, parameter_mark_);
      set.values.push_back(value.value_or(undefined));
      if (!value && set.fault.empty()) {
        set.fault = cell.empty() ? fmt::format("line {}: '{}' has no value; fill in its cell",
                                               records_.line(), parameters[k])
                                 : fmt::format("line {}: the value {} of '{}' is not a finite number",
                                               records_.line(), quote(cell), parameters[k]);
      }
    }
    for (std::size_t k = 0; k < labels.size(); ++k) {
      const std::string& cell = cells_[label_columns_[k]];
      set.labels.push_back({cell, labels[k].is_text ? "" : kept_number(cell)});
    }
    if (const auto total = std::ranges::find_if(set.labels, marks_a_total);
        is_last && total != set.labels.end()) {
      set.fault =
          fmt::format("line {}: {} marks this as a row of sums; if it is a set, give it another label",
                      records_.line(), quote(total->cell));
    }
    return set;
  }

 private:
  void restart() {
    position_ = 0;
    records_.rewind();
    while (records_.read(record_, any_separator) && records_.line() < header_.line) {
    }
  }

  /// The next row that is not blank, with as many cells as the header. Joined files repeat the header.
  bool read_row() {
    const std::size_t width = header_.cells.size();
    while (records_.read(record_, {&header_.separator, 1})) {
      cells_ = cells_of(record_, header_.separator);
      if (is_blank(cells_, header_.separator)) {
        continue;
      }
      for (std::size_t column = width; column < cells_.size(); ++column) {
        if (!cells_[column].empty()) {
          refuse_stray(records_.line(), cells_[column]);
        }
      }
      cells_.resize(width);
      if (cells_ != header_.cells) {
        return true;
      }
    }
    return false;
  }

  [[noreturn]] void refuse_stray(long line, const std::string& cell) const {
    records_.refuse(line, fmt::format("the cell {} has no heading in line {}; {}", quote(cell), header_.line,
                                      header_.separator == ','
                                          ? "add one, or if a cell holds a comma, put it in quotation marks"
                                          : "add one, or remove the cell"));
  }

  void find_parameters(const Definition& model) {
    for (std::size_t column = 0; column < header_.cells.size(); ++column) {
      if (has_parameter(model, header_.cells[column])) {
        const std::string& name = model.parameters[parameter_index(model, header_.cells[column])].name;
        if (std::ranges::count(parameters, name) > 0) {
          records_.refuse(header_.line, fmt::format("two columns are the parameter '{}'; remove one", name));
        }
        parameters.push_back(name);
        parameter_columns_.push_back(column);
      }
    }
  }

  [[nodiscard]] bool is_parameter(std::size_t column) const {
    return std::ranges::binary_search(parameter_columns_, column);
  }

  void survey() {
    contents_.resize(header_.cells.size());
    for (restart(); read_row(); ++count) {
      for (std::size_t column = 0; column < cells_.size(); ++column) {
        const std::string& cell = cells_[column];
        const Readings readings = readings_of(cell);
        contents_[column].add(cell, readings, records_.line());
        // Only an index stands without a heading, and on the left. This may be the rest of a split number.
        if (header_.cells[column].empty() && readings.is_number() && column > parameter_columns_.front()) {
          refuse_stray(records_.line(), cell);
        }
      }
    }
    if (count == 0) {
      records_.refuse(header_.line, "there is no parameter set under this header");
    }
  }

  /// The heading that a name given to --keep stands for. Letter case matters only if it tells two apart.
  [[nodiscard]] std::string heading_to_keep(const std::string& name) const {
    if (std::ranges::count(header_.cells, name) > 0) {
      return name;
    }
    const auto found = std::ranges::find(header_.cells, lower_case(name), lower_case);
    if (found == header_.cells.end()) {
      records_.refuse(header_.line, fmt::format("there is no column {} to keep{}", quote(name),
                                                suggestion(name, header_.cells)));
    }
    return *found;
  }

  void choose_labels(const Definition& model, std::vector<std::string> keep) {
    for (std::string& name : keep) {
      name = heading_to_keep(name);
    }
    for (std::size_t column = 0; column < header_.cells.size(); ++column) {
      const std::string& heading = header_.cells[column];
      const long numbers = contents_[column].numbers;
      const long texts = contents_[column].texts;
      if (is_parameter(column) || (heading.empty() && numbers + texts == 0)) {
        continue;
      }
      const bool holds_numbers = numbers > 0 && numbers >= texts;
      const bool is_kept = std::ranges::count(keep, heading) > 0;
      // A misspelt parameter must not pass for a label, and leave every set at the default.
      if (holds_numbers && !heading.empty() && !names_rows(heading) && !is_kept) {
        refuse_column(model, heading);
      }
      const bool is_text = !is_kept || numbers == 0;
      if (!is_text) {
        kept_columns_.push_back(column);
      }
      labels.push_back({heading.empty() ? fmt::format("column_{}", column + 1) : heading, is_text});
      label_columns_.push_back(column);
    }
  }

  void refuse_column(const Definition& model, const std::string& heading) const {
    try {
      (void)parameter_index(model, heading);
    } catch (const std::invalid_argument& error) {
      records_.refuse(header_.line,
                      fmt::format("{} (rename this column of numbers, or copy it to the rows with --keep {})",
                                  error.what(), quote(heading)));
    }
  }

  /// The decimal mark in `columns`, as the numbers in the columns of `evidence` show it.
  ///
  /// A mark before three digits is a decimal mark if the file uses no other, and either shows that elsewhere
  /// or is of a kind in which that mark is usual. That it groups thousands is never assumed.
  [[nodiscard]] DecimalMark decimal_mark(const std::vector<std::size_t>& columns,
                                         const std::vector<std::size_t>& evidence) const {
    if (given_mark_ != DecimalMark::detect) {
      return given_mark_;
    }
    const bool has_points =
        std::ranges::any_of(evidence, [&](std::size_t k) { return contents_[k].has_points; });
    const bool has_commas =
        std::ranges::any_of(evidence, [&](std::size_t k) { return contents_[k].has_commas; });
    const bool has_semicolons = header_.separator == ';' && header_.cells.size() > 1;
    const bool point_is_decimal = !has_commas && (has_points || !has_semicolons);
    const bool comma_is_decimal = !has_points && (has_commas || has_semicolons);
    for (const std::size_t column : columns) {
      require_clear(contents_[column].doubtful_point, point_is_decimal);
      require_clear(contents_[column].doubtful_comma, comma_is_decimal);
    }
    return comma_is_decimal ? DecimalMark::comma : DecimalMark::point;
  }

  void require_clear(const Witness& doubt, bool is_decimal) const {
    if (doubt.line > 0 && !is_decimal) {
      const Readings readings = readings_of(doubt.cell);
      records_.refuse(
          doubt.line,
          fmt::format("{} is ambiguous: give --decimal point to read it as {}, or --decimal "
                      "comma to read it as {}",
                      quote(doubt.cell), readings.with_point->text(), readings.with_comma->text()));
    }
  }

  /// Unless the mark was given, a number that is clear by itself may use the other.
  [[nodiscard]] std::optional<Decimal> value_of(const std::string& cell, DecimalMark mark) const {
    const Readings readings = readings_of(cell);
    const bool uses_comma = mark == DecimalMark::comma;
    const auto& usual = uses_comma ? readings.with_comma : readings.with_point;
    const auto& other = uses_comma ? readings.with_point : readings.with_comma;
    return usual || given_mark_ != DecimalMark::detect ? usual : other;
  }

  /// A kept cell as a number that every program reads. Empty if the cell is text.
  [[nodiscard]] std::string kept_number(const std::string& cell) const {
    const auto value = value_of(cell, kept_mark_);
    if (!value || is_code(cell)) {
      return "";
    }
    // A cell that is plain already keeps its spelling, and so all its digits.
    if (is_plain_number(cell) && Decimal::parse(cell).value_or(0.0).value() == value->value()) {
      return cell;
    }
    std::string number;
    append_shortest(number, value->value());
    return number;
  }

  std::string fingerprint() {
    Fingerprint hash;
    for (const SweepColumn& label : labels) {
      hash.add(label.name);
    }
    restart();
    for (long row = 0; row < count; ++row) {
      const ParameterSet set = next();
      for (const Decimal& value : set.values) {
        hash.add(value.text());
      }
      for (const Label& label : set.labels) {
        hash.add(label.cell);
      }
    }
    return hash.text();
  }

  Records records_;
  Header header_;
  DecimalMark given_mark_;
  DecimalMark parameter_mark_ = DecimalMark::point;
  DecimalMark kept_mark_ = DecimalMark::point;
  std::vector<std::size_t> parameter_columns_;
  std::vector<std::size_t> label_columns_;
  std::vector<std::size_t> kept_columns_;  ///< The labels that are copied as numbers.
  std::vector<Contents> contents_;
  long position_ = 0;
  std::string record_;
  std::vector<std::string> cells_;
};

}  // namespace

std::unique_ptr<Sets> file_sets(const Definition& model, const SetFile& file) {
  return std::make_unique<FileSets>(model, file);
}

}  // namespace arcfold::sweeps
