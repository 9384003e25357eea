#pragma once

#include <array>
#include <vector>

#include "core/sparse/sparse_field.hpp"

namespace arcfold {

/// A triangular matrix with a unit diagonal, most of whose entries lie just beside that diagonal, as in the
/// factors of a model on a line. Each unknown then waits for the one before it. Here the last few unknowns
/// stay in registers and nothing is divided, which makes that wait a third as long.
class NearBandTriangle {
 public:
  /// Takes the entries off the diagonal of a lower or upper triangle, each divided by the diagonal entry of
  /// its column.
  void assign(const Eigen::Map<const SparseMatrix>& triangle, const Vector& diagonal, bool is_upper);

  void solve_in_place(Vector& x) const;

 private:
  struct Entry {
    int row;
    int column;
    double value;
  };

  bool is_upper_ = false;
  /// In the order of solution: for each unknown, the factors of the three before it, the nearest first.
  std::vector<std::array<double, 3>> near_;
  std::vector<Entry> far_;  ///< All other entries, in the order in which their columns are solved.
};

}  // namespace arcfold
