#include "core/graph/enclose.hpp"

#include "core/graph/execute.hpp"

namespace arcfold {

Interval enclose(FunctionImage image, Op op, int k, const Interval& a, const Interval& b, const Interval& c) {
  const auto usual = evaluate<Interval>(op, k, a, b, c);
  // Whether a result is empty depends on the domain alone, and IEEE 754 fixes how arithmetic and roots round.
  if (image == nullptr || usual.is_empty() || op <= Op::sqrt || has_kink(op) ||
      (op >= Op::add && op <= Op::div)) {
    return usual;
  }
  switch (op) {
    case Op::log: return image(op, intersect(a, {0.0, infinity}), k);
    case Op::asin:
    case Op::acos:
    case Op::atanh: return image(op, intersect(a, {-1.0, 1.0}), k);
    case Op::pow:
      return a.lo < 0 && std::floor(b.hi) >= b.lo ? Interval::entire()
                                                  : image(Op::exp, b * enclose(image, Op::log, 0, a), 0);
    case Op::atan2: return a.is_bounded() && b.lo > 0 ? image(Op::atan, a / b, 0) : Interval(-3.2, 3.2);
    case Op::sinc: return k == 0 && !a.contains(0.0) ? image(Op::sin, a, 0) / a : Interval(-1.0, 1.0);
    default: return image(op, a, k);
  }
}

}  // namespace arcfold
