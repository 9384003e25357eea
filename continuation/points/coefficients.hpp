#pragma once

#include <string>
#include <vector>

#include "continuation/points/singularity.hpp"

namespace arcfold {

template <class T>
struct Coefficient {
  std::string name;
  T value;
  T error = 0;  ///< An estimate, from rounding and from the error of the point.
  bool is_lyapunov = false;
};

/// The normal-form coefficients at the solution z, whose own error in scaled variables is `error`. Hopf
/// points get l1 to l_order.
///
/// They are computed three times, at points that differ by that error and with other roundings. Eight
/// times the spread, plus the rounding error of the terms that cancel, is the error estimate.
template <class T>
[[nodiscard]] std::vector<Coefficient<T>> coefficients_at(const Problem& problem,
                                                          const Singularity& singularity,
                                                          const VectorOf<T>& z, const T& error, int order);

}  // namespace arcfold
