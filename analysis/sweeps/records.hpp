#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "support/files.hpp"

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

}  // namespace arcfold::sweeps
