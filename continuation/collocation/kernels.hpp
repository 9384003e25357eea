#pragma once

#include "continuation/collocation/mesh.hpp"
#include "continuation/collocation/stage_solver.hpp"

namespace arcfold {

// The arithmetic of `Condensation`, on four intervals at once.

/// One block of four intervals. A stage's rate or slope is entry [stage] of what its pointer leads to.
struct LaneBlock {
  Index n;
  Index k;
  const double* const* rates;
  const double* const* slopes;
  const double* values;     ///< The block's part of u.
  const double* durations;  ///< h T.
  double* work;             ///< Rows of [I - h T a (x) J, right-hand sides].
  double* stage_map;
  double* transition;
  double* stage_rates;
  double* divergence;
  double* stiffness;
};

/// Whether there is an unrolled kernel for n states and k free parameters.
[[nodiscard]] constexpr bool has_own_kernel(Index n, Index k) {
  return (n == 2 || n == 3) && (k == 1 || k == 2);
}

/// Fills the stage map and all that follows from it, by the block's own kernel or else by `general`. False if
/// that needs pivoting.
[[nodiscard]] bool condense_in_lanes(const LaneBlock& block, StageSolver* general);

/// What comes before and after an elimination with pivoting: the system in `work`, and what follows from the
/// stage map.
///@{
void assemble_stages(const LaneBlock& block);
void finish_stages(const LaneBlock& block);
///@}

/// out[c] = sum over r of weights[r] matrix[r][c], in each lane of each block.
void multiply_left(const double* weights, Index stride, const double* matrix, double* out, Index blocks,
                   Index rows, Index columns);

/// out = (the first n entries of y, matrix y), in each lane of each block.
void multiply_right(const double* matrix, const double* y, double* out, Index blocks, Index n, Index columns);

}  // namespace arcfold
