#pragma once

#include <string>
#include <vector>

#include "arcfold/result.hpp"

namespace arcfold {

/// A file that is yet to be written.
struct OutputFile {
  std::string name;  ///< Without a folder.
  std::string content;
};

/// One header line and one line for each row.
[[nodiscard]] std::string to_csv(const Table& table);

/// A CSV file for each list that the result fills: points.csv, branch_1.csv and so on.
[[nodiscard]] std::vector<OutputFile> csv_files(const Result& result);

}  // namespace arcfold
