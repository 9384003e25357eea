#pragma once

#include "core/linear/dense.hpp"
#include "core/numbers/precise.hpp"

/// Lets Eigen hold `Precise`. Boost's own adapter also converts every type that Eigen might multiply by,
/// which is ambiguous for std::complex.
template <>
struct Eigen::NumTraits<arcfold::Precise> : Eigen::GenericNumTraits<arcfold::Precise> {
  enum { ReadCost = 10, AddCost = 50, MulCost = 100 };
  static arcfold::Precise dummy_precision() { return 1e-150; }
};
