#pragma once

#include "core/graph/operation.hpp"
#include "core/numbers/interval.hpp"

namespace arcfold {

/// Encloses a smooth function of one operand, on an interval within its domain. `k` is as in a `Node`. A null
/// pointer stands for the functions of interval.hpp, which trust the C library to a few units in the last
/// place.
using FunctionImage = Interval (*)(Op op, const Interval& x, int k);

/// One operation on intervals, with the meaning that interval.hpp gives it, and with `image` for its
/// functions.
[[nodiscard]] Interval enclose(FunctionImage image, Op op, int k, const Interval& a, const Interval& b = {},
                               const Interval& c = {});

}  // namespace arcfold
