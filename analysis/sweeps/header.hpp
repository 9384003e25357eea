#pragma once

#include <string>
#include <vector>

#include "analysis/sweeps/records.hpp"
#include "core/model/definition.hpp"

namespace arcfold::sweeps {

/// What may stand between the cells of a file. A header that has none of them is taken to use the first.
inline constexpr std::string_view any_separator = ";,\t|";

/// The line of a file of sets that names its columns.
struct Header {
  long line = 0;
  char separator = ';';
  std::vector<std::string> cells{};
  bool has_title = false;  ///< Whether text stands above it.
};

/// Among the first lines, the one that names the most parameters. Throws if none names any.
[[nodiscard]] Header find_header(Records& records, const Definition& model);

/// Whether the cells are all empty, or are a comment.
[[nodiscard]] bool is_blank(const std::vector<std::string>& cells, char separator);

}  // namespace arcfold::sweeps
