#pragma once

#include "core/graph/operation.hpp"
#include "core/numbers/interval.hpp"

namespace arcfold {

[[nodiscard]] inline bool has_jump(Op op) { return op == Op::sign || op == Op::step || op == Op::floor; }

/// Whether the operation has a real value for all real operands in a and b, whose image is `result`.
[[nodiscard]] inline bool is_defined(Op op, const Interval& a, const Interval& b, const Interval& result) {
  switch (op) {
    case Op::div: return b.lo > 0 || b.hi < 0;
    case Op::sqrt: return a.lo >= 0;
    case Op::pow: return a.lo > 0 || (a.lo == 0 && b.lo > 0);
    case Op::log: return a.lo > 0;
    case Op::tan: return result.is_bounded();
    case Op::asin:
    case Op::acos: return a.magnitude() <= 1;
    case Op::atanh: return a.magnitude() < 1;
    default: return true;
  }
}

/// Whether it is also continuous there. A conditional is if it takes the same branch throughout.
[[nodiscard]] inline bool is_continuous(Op op, const Interval& a, const Interval& b, const Interval& result) {
  switch (op) {
    case Op::atan2: return b.lo > 0 || !a.contains(0.0);
    case Op::sign:
    case Op::step:
    case Op::floor: return result.lo == result.hi;
    case Op::select: return a.lo == a.hi || !a.contains(0.0);
    default: return is_defined(op, a, b, result);
  }
}

}  // namespace arcfold
