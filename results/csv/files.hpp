#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "arcfold/result.hpp"

namespace arcfold {

/// A file that is yet to be written.
struct OutputFile {
  std::string name;  ///< Without a folder.
  std::string content;
};

/// One header line and one line for each row. The table must have a column.
[[nodiscard]] std::string to_csv(const Table& table);

/// A CSV file for each list that the result fills: points.csv, branch_1.csv and so on.
[[nodiscard]] std::vector<OutputFile> csv_files(const Result& result);

/// The names of all the CSV files that a result of this analysis may have. A # stands for a number.
[[nodiscard]] std::vector<std::string> csv_names(std::string_view analysis);

}  // namespace arcfold
