#pragma once

#include "continuation/problem/problem.hpp"
#include "core/model/formulas.hpp"

namespace arcfold {

/// The model's extra outputs along a branch of equilibria.
class OutputColumns {
 public:
  explicit OutputColumns(const Problem& problem);

  /// Their columns, without rows.
  [[nodiscard]] const Table& headings() const { return headings_; }
  /// Appends the values at u to such columns.
  void add_row(const Vector& u, std::span<Column> columns);

 private:
  Table headings_;
  std::optional<Formulas> formulas_;
};

}  // namespace arcfold
