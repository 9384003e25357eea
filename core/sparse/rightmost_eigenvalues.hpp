#pragma once

#include <vector>

#include "core/linear/dense.hpp"

namespace arcfold {

/// The eigenvalues of a sparse matrix that decide its stability.
struct RightmostEigenvalues {
  /// By falling real part: the unstable ones but for those that are `unlisted`, and the first stable ones.
  std::vector<Complex> values{};
  Index unlisted = 0;       ///< Further unstable ones, which were only counted. None is next to the axis.
  double reach = 0.0;       ///< No unstable eigenvalue has a larger modulus.
  double noise = 0.0;       ///< The error of those near the imaginary axis.
  bool is_certain = false;  ///< False if they could be neither found nor counted.
};

}  // namespace arcfold
