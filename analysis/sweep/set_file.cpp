#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>

#include <fmt/format.h>

#include "model/names.hpp"
#include "reading/text.hpp"
#include "sweep/fingerprint.hpp"
#include "sweep/header.hpp"
#include "sweep/sets.hpp"
#include "sweep/spelling.hpp"

namespace arcfold::sweeping {
namespace {

using reading::quote;

/// Whether the numbers under this heading only name the rows.
bool names_rows(std::string_view heading) {
  constexpr std::array usual{"#",  "case", "id",        "index", "label",    "name", "no",    "no.",
                             "nr", "row",  "replicate", "run",   "scenario", "set",  "sample"};
  return std::ranges::find(usual, lower_case(heading)) != usual.end();
}

bool marks_a_total(std::string_view label) {
  constexpr std::array usual{"gesamt", "grand total", "subtotal", "sum",
                             "summe",  "total",       "total:",   "totals"};
  return std::ranges::find(usual, lower_case(label)) != usual.end();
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
};

/// The file is surveyed in full before any set is run, so that a fault in its form costs no work.
class FileSets final : public Sets {
 public:
  FileSets(const Definition& model, const SetFile& file)
      : records_(file.path), header_(find_header(records_, model)), decimal_(file.decimal) {
    find_parameters(model);
    survey();
    choose_labels(model, file.keep);
    choose_decimal_mark();
    if (header_.has_title) {
      notes.push_back(fmt::format("The header is line {}; what stands above it is not read.", header_.line));
    }
    if (!labels.empty()) {
      notes.push_back(fmt::format("Copied as text, not used as parameters: {}.", fmt::join(labels, ", ")));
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
      const auto value = value_of(readings_of(cell));
      set.values.push_back(value.value_or(std::numeric_limits<double>::quiet_NaN()));
      if (!value && set.fault.empty()) {
        set.fault = cell.empty() ? fmt::format("line {}: '{}' has no value; fill in its cell",
                                               records_.line(), parameters[k])
                                 : fmt::format("line {}: the value {} of '{}' is not a finite number",
                                               records_.line(), quote(cell), parameters[k]);
      }
    }
    for (const std::size_t column : label_columns_) {
      set.labels.push_back(cells_[column]);
    }
    if (const auto total = std::ranges::find_if(set.labels, marks_a_total);
        is_last && total != set.labels.end()) {
      set.fault =
          fmt::format("line {}: {} marks this as a row of sums; if it is a set, give it another label",
                      records_.line(), quote(*total));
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
        contents_[column].numbers += readings.is_number() ? 1 : 0;
        contents_[column].texts += readings.is_number() || cell.empty() ? 0 : 1;
        // Only an index stands without a heading, and on the left. This may be the rest of a split number.
        if (header_.cells[column].empty() && readings.is_number() && column > parameter_columns_.front()) {
          refuse_stray(records_.line(), cell);
        }
        if (is_parameter(column)) {
          note_spelling(readings, cell);
        }
      }
    }
    if (count == 0) {
      records_.refuse(header_.line, "there is no parameter set under this header");
    }
  }

  void note_spelling(const Readings& readings, const std::string& cell) {
    has_points_ = has_points_ || (readings.with_point && !readings.with_comma);
    has_commas_ = has_commas_ || (readings.with_comma && !readings.with_point);
    Witness& first = cell.find('.') == std::string::npos ? doubtful_comma_ : doubtful_point_;
    if (readings.is_ambiguous() && first.line == 0) {
      first = {records_.line(), cell};
    }
  }

  void choose_labels(const Definition& model, const std::vector<std::string>& keep) {
    for (const std::string& name : keep) {
      if (std::ranges::count(header_.cells, name) == 0) {
        records_.refuse(header_.line, fmt::format("there is no column {} to keep{}", quote(name),
                                                  suggestion(name, header_.cells)));
      }
    }
    for (std::size_t column = 0; column < header_.cells.size(); ++column) {
      const std::string& heading = header_.cells[column];
      const auto [numbers, texts] = contents_[column];
      if (is_parameter(column) || (heading.empty() && numbers + texts == 0)) {
        continue;
      }
      // A misspelt parameter must not pass for a label, and leave every set at the default.
      if (numbers > 0 && numbers >= texts && !heading.empty() && !names_rows(heading) &&
          std::ranges::count(keep, heading) == 0) {
        refuse_column(model, heading);
      }
      labels.push_back(heading.empty() ? fmt::format("column_{}", column + 1) : heading);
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

  /// A mark before three digits is a decimal mark if the file uses no other, and either shows that elsewhere
  /// or is of a kind in which that mark is usual. That it groups thousands is never assumed.
  void choose_decimal_mark() {
    if (decimal_ != DecimalMark::detect) {
      return;
    }
    is_lenient_ = true;
    const bool has_semicolons = header_.separator == ';' && header_.cells.size() > 1;
    const bool point_is_decimal = !has_commas_ && (has_points_ || !has_semicolons);
    const bool comma_is_decimal = !has_points_ && (has_commas_ || has_semicolons);
    for (const auto& [doubt, is_decimal] :
         {std::pair{doubtful_point_, point_is_decimal}, std::pair{doubtful_comma_, comma_is_decimal}}) {
      if (doubt.line > 0 && !is_decimal) {
        const Readings readings = readings_of(doubt.cell);
        records_.refuse(
            doubt.line,
            fmt::format("{} is ambiguous: give --decimal point to read it as {}, or --decimal "
                        "comma to read it as {}",
                        quote(doubt.cell), readings.with_point->text(), readings.with_comma->text()));
      }
    }
    decimal_ = comma_is_decimal ? DecimalMark::comma : DecimalMark::point;
  }

  [[nodiscard]] std::optional<Decimal> value_of(const Readings& readings) const {
    const bool uses_comma = decimal_ == DecimalMark::comma;
    const auto& usual = uses_comma ? readings.with_comma : readings.with_point;
    const auto& other = uses_comma ? readings.with_point : readings.with_comma;
    return usual || !is_lenient_ ? usual : other;
  }

  std::string fingerprint() {
    Fingerprint hash;
    const auto add = [&](const std::string& text) { hash.add(text); };
    std::ranges::for_each(labels, add);
    restart();
    for (long row = 0; row < count; ++row) {
      const ParameterSet set = next();
      for (const Decimal& value : set.values) {
        hash.add(value.text());
      }
      std::ranges::for_each(set.labels, add);
    }
    return hash.text();
  }

  Records records_;
  Header header_;
  DecimalMark decimal_;
  bool is_lenient_ = false;  ///< Whether a number that is clear by itself may use the other mark.
  std::vector<std::size_t> parameter_columns_;
  std::vector<std::size_t> label_columns_;
  std::vector<Contents> contents_;
  bool has_points_ = false;  ///< Whether some number can be read with a decimal point only.
  bool has_commas_ = false;
  Witness doubtful_point_;  ///< The first number like 1.234.
  Witness doubtful_comma_;
  long position_ = 0;
  std::string record_;
  std::vector<std::string> cells_;
};

}  // namespace

std::unique_ptr<Sets> file_sets(const Definition& model, const SetFile& file) {
  return std::make_unique<FileSets>(model, file);
}

}  // namespace arcfold::sweeping
