#pragma once

#include <vector>

#include "core/linear/eigenvalues.hpp"
#include "core/sparse/arnoldi.hpp"
#include "core/sparse/crowded_spectrum.hpp"
#include "core/sparse/sector.hpp"
#include "core/sparse/sparse_lu.hpp"

namespace arcfold {

/// Finds the rightmost eigenvalues of one sparse matrix after another, all with the same pattern.
///
/// Eigenvalues near a shift need not include a Hopf pair of high frequency. Cayley's transformation
/// C = (s + A)/(s - A) takes every unstable one outside the unit circle, but a grid's stiff modes crowd
/// against that circle from within. So Arnoldi's method runs on T = C^j (s/(s - A))^k, which damps those.
/// With s = 1.5 R from `Sector`, every unstable eigenvalue has |T| >= 0.83^k, whatever its frequency, and the
/// iteration goes on until none can be hidden there.
///
/// Where too many eigenvalues are unstable or close together for that, `count_eigenvalues` takes over.
class RightmostSolver {
 public:
  /// `scales` are the usual sizes of the states.
  explicit RightmostSolver(Vector scales) : sector_(std::move(scales)) {}

  /// With `thorough`, the stable eigenvalues are converged too, and not only until their signs are plain.
  const RightmostEigenvalues& compute(const SparseJacobian& a, bool thorough = false);

 private:
  void iterate(bool thorough);

  Sector sector_;
  SparseLu lu_;
  Arnoldi arnoldi_;
  Matrix resolved_;  ///< s/(s - A) times each vector of its basis.
  RightmostEigenvalues found_;
  Index dimension_ = 12;  ///< Of the Krylov space at which convergence is first tested.
  bool has_lost_scale_ = false;
  bool is_crowded_ = false;  ///< Arnoldi's method has failed on an earlier matrix, and is not tried again.
};

}  // namespace arcfold
