#pragma once

#include <span>
#include <vector>

#include "core/sparse/sparse_field.hpp"

namespace arcfold {

/// The factors L D U of a real matrix whose pivots can all be taken from its diagonal, by the multifrontal
/// method. Columns with nearly the same fill are eliminated together in a dense matrix, their front. On a
/// grid in two dimensions or more, that is several times as fast as elimination entry by entry.
class MultifrontalLu {
 public:
  /// Plans for matrices with the pattern of `a`, whose rows and columns are eliminated in this order.
  MultifrontalLu(const SparseMatrix& a, std::span<const int> order);

  /// Each row is divided by its entry of `row_sizes` first. False if a pivot is 0, or under a hundredth of an
  /// entry below it: such a matrix needs its rows exchanged.
  bool factorise(const double* entries, const Vector& row_sizes);

  /// Overwrites b with the solution, or with that of the transposed system.
  void solve_in_place(double* b, bool transposed) const;

  /// Their product is the determinant.
  [[nodiscard]] Vector pivots() const { return diagonal_.cwiseQuotient(row_factors_); }

 private:
  /// A stored entry of the matrix, and its place in a front.
  struct Entry {
    int position;
    int row;
    int column;
  };

  struct Front {
    int pivots = 0;
    int parent = -1;
    Index offset = 0;                 ///< Of its columns in `lower_`, and of its rows in `upper_`.
    std::vector<int> rows;            ///< Rising, in the order of elimination. The pivots come first.
    std::vector<int> rows_in_parent;  ///< Of the rows that follow the pivots.
    std::vector<Entry> entries;
  };

  void group_columns(std::vector<std::vector<int>> below);
  bool eliminate(const Front& front, Matrix& dense);
  void solve_lower(const Vector& factor, Vector& x, Vector& work) const;
  void solve_upper(const Vector& factor, Vector& x, Vector& work) const;

  std::vector<int> order_;
  std::vector<Front> fronts_;
  Index largest_front_ = 0;
  Vector lower_;  ///< Each front's columns of L, with zeros on and above the diagonal.
  Vector upper_;
  Vector diagonal_;
  Vector row_factors_;  ///< In the order of elimination.
};

}  // namespace arcfold
