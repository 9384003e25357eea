#pragma once

#include <vector>

#include "continuation/collocation/mesh.hpp"
#include "core/field/system.hpp"

namespace arcfold {

/// Solves the linearised stage equations (I - h T a (x) J) X = R of four intervals at once, for any number
/// of states.
///
/// The four stages of a state form a block, so the blocks have the pattern of J. They are eliminated in an
/// order of minimum degree, which keeps a model on a grid as sparse as it is.
class StageSolver {
 public:
  explicit StageSolver(const Program& program);

  /// `slopes` is as in `BatchField`, and `durations` holds h T for each lane. `sides` has `columns` groups
  /// of lanes in each row, and stage i of state r in row i n + r; it is overwritten with X. There is no
  /// pivoting: false if a pivot is too small to do without.
  bool solve(const double* const* slopes, const double* durations, double* sides, Index columns);

  /// The products of blocks in one elimination, and the blocks that each column of R meets.
  ///@{
  [[nodiscard]] Index products() const { return std::ssize(targets_); }
  [[nodiscard]] Index blocks() const { return std::ssize(places_); }
  ///@}

  /// One step of the elimination. Its blocks are stored together: the diagonal one, the row, the column.
  struct Pivot {
    Index state;
    Index first_block;
    std::vector<Index> neighbours;
  };

 private:
  Index inputs_;
  std::vector<Pivot> pivots_;
  std::vector<std::pair<Index, Index>> places_;  ///< The row and the column of each block.
  std::vector<Index> targets_;                   ///< The block that each product is subtracted from.
  LaneBuffer blocks_;
};

}  // namespace arcfold
