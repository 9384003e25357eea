#pragma once

#include <complex>
#include <limits>

#include <Eigen/Core>

#include "core/numbers/index.hpp"
#include "support/constants.hpp"

namespace arcfold {

template <class T>
using VectorOf = Eigen::Matrix<T, Eigen::Dynamic, 1>;
template <class T>
using MatrixOf = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;

using Vector = VectorOf<double>;
using Matrix = MatrixOf<double>;
using Complex = std::complex<double>;
using ComplexVector = VectorOf<Complex>;

/// A fixed sequence that fills (-1, 1) evenly and has no symmetry (Weyl's, on the golden ratio). It stands
/// in for random numbers, so that results are reproducible.
[[nodiscard]] inline double scatter(Index i) {
  const double turns = 0.6180339887498949 * static_cast<double>((i + 1) * (i + 3));
  return 2 * (turns - std::floor(turns)) - 1;
}

/// n terms of `scatter`, different for each `draw`.
[[nodiscard]] inline Vector scattered(Index n, Index draw = 0) {
  return Vector::NullaryExpr(n, [=](Index i) { return scatter(draw * n + i); });
}

}  // namespace arcfold
