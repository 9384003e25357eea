#pragma once

#include "continuation/problem/problem.hpp"
#include "core/model/formulas.hpp"

namespace arcfold {

/// The model's extra outputs along a branch of equilibria.
class OutputColumns {
 public:
  explicit OutputColumns(const Problem& problem);

  void add_row(const Vector& u);

  /// Moves the rows so far to new columns of the table.
  void move_to(Table& table);

 private:
  Table columns_;
  std::optional<Formulas> formulas_;
};

}  // namespace arcfold
