#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "arcfold/result.hpp"

namespace arcfold {

/// A CSV table whose rows need not fill the same columns. A column is known by its group and its name. It
/// stands where it is first filled, and gains underscores if an earlier one or one of the model has its name.
class Sheet {
 public:
  /// The columns of release 0.1 are those of the first rank. Each further rank stands after all that are
  /// lower, so that it moves and renames none of them.
  enum class Rank { first, added, output };

  void start_row() {
    ++rows_;
    rank_ = Rank::first;
  }

  /// The columns that the rest of this row fills are of this rank.
  void go_on_in(Rank rank) { rank_ = rank; }

  void text(std::string_view name, std::string_view value);
  void number(std::string_view name, double value) { numbers("number", {{std::string(name), value}}); }

  /// For the item at this position in a list. The files count from 1, as the table does.
  void ordinal(std::string_view name, std::size_t position) {
    number(name, static_cast<double>(position + 1));
  }

  /// Puts 1 in a column that holds 0 in the other rows.
  void flag(std::string_view name) { cell("flag", name, "0,") = "1,"; }

  /// The group "model" is that of states and parameters, which keep their names if another column has the
  /// same.
  void numbers(std::string_view group, const Values& values, std::string_view suffix = "");

  [[nodiscard]] bool empty() const { return rows_ == 0; }
  [[nodiscard]] std::string csv() &&;

 private:
  struct Fields {
    std::string name;
    Rank rank = Rank::first;
    bool is_of_model = false;
    std::string missing;
    std::vector<std::string> rows{};  ///< Each field has its comma.
  };

  [[nodiscard]] std::string header() const;

  /// The field of the current row, which is yet empty.
  std::string& cell(std::string_view group, std::string_view name, const char* missing);

  std::vector<Fields> columns_;
  std::map<std::string, std::size_t> positions_;
  std::size_t rows_ = 0;
  Rank rank_ = Rank::first;
};

}  // namespace arcfold
