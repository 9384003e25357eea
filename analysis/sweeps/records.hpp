#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "arcfold/decimal.hpp"
#include "core/model/definition.hpp"
#include "support/files.hpp"

// The steps of reading a file that a spreadsheet has saved: its records, its numbers and its header.

namespace arcfold::sweeps {

/// The records of a CSV file, in UTF-8, UTF-16 or Windows-1252 and with any line ends.
class Records {
 public:
  /// A pipe is copied to a temporary file, since it is read more than once.
  explicit Records(const std::filesystem::path& path);

  void rewind();

  /// The next record, in UTF-8. It runs on over line breaks within quotation marks that open a cell, which
  /// may follow any of `separators`. False at the end.
  bool read(std::string& record, std::string_view separators);

  /// The line on which the last record began.
  [[nodiscard]] long line() const { return first_line_; }

  /// Throws `std::invalid_argument` with the file's name and a line, unless that is 0.
  [[noreturn]] void refuse(long line, std::string_view cause) const;

 private:
  /// A byte, or with UTF-16 a code unit.
  int next_unit();
  bool read_line(std::string& line);

  std::string name_;
  File file_;
  std::string mark_;  ///< The byte-order mark of UTF-16, if the file has one.
  long lines_ = 0;
  long first_line_ = 0;
  bool after_return_ = false;
};

/// The cells of a record, without their quotation marks and the space around them. A `separator` that is a
/// space stands for any run of them.
[[nodiscard]] std::vector<std::string> cells_of(std::string_view record, char separator);

/// What a cell means under each convention for writing numbers.
struct Readings {
  std::optional<Decimal> with_point;  ///< 1,234.5
  std::optional<Decimal> with_comma;  ///< 1.234,5

  [[nodiscard]] bool is_number() const { return with_point || with_comma; }
  [[nodiscard]] bool is_ambiguous() const {
    return with_point && with_comma && with_point->value() != with_comma->value();
  }
};

/// Reads a number as a spreadsheet shows it: with its thousands grouped, as a percentage or as a fraction.
[[nodiscard]] Readings readings_of(std::string_view cell);

/// What may stand between the cells of a file. A header that has none of them is taken to use the first.
inline constexpr std::string_view any_separator = ";,\t|";

/// The line of a file of sets that names its columns.
struct Header {
  long line = 0;
  char separator = ';';
  std::vector<std::string> cells{};
  long parameters = 0;     ///< How many of the cells name one.
  bool has_title = false;  ///< Whether text stands above it.
};

/// Among the first lines, the one that names the most parameters. Throws if none names any.
[[nodiscard]] Header find_header(Records& records, const Definition& model);

/// Whether the cells are all empty, or are a comment.
[[nodiscard]] bool is_blank(const std::vector<std::string>& cells, char separator);

}  // namespace arcfold::sweeps
