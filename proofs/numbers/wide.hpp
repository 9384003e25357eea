#pragma once

#include <mpfi.h>

#include "arcfold/decimal.hpp"
#include "core/graph/operation.hpp"
#include "core/numbers/interval.hpp"

namespace arcfold::proofs {

/// An interval whose bounds have 256 bits, or 77 digits. MPFI rounds each of them correctly and outward.
class Wide {
 public:
  Wide(const Interval& x = 0.0, mpfr_prec_t bits = 256);
  explicit Wide(const Decimal& number);
  Wide(const Wide& other);
  Wide(Wide&& other) noexcept;
  Wide& operator=(Wide other) noexcept;
  ~Wide();

  /// The narrowest interval of doubles around it. A value that is undefined gives the whole line.
  [[nodiscard]] Interval outward() const;
  /// One number near its middle.
  [[nodiscard]] Wide middle() const;

  /// One smooth operation, as `Node` describes it. The result has the precision of `a`.
  friend Wide apply(Op op, int k, const Wide& a, const Wide& b);

 private:
  /// The image under a monotone function, given an enclosure of that function at a single number.
  template <class Function>
  [[nodiscard]] Wide between_ends(const Function& at) const;

  __mpfi_struct value_{};
};

[[nodiscard]] Wide apply(Op op, int k, const Wide& a, const Wide& b);
[[nodiscard]] inline Wide operator+(const Wide& a, const Wide& b) { return apply(Op::add, 0, a, b); }
[[nodiscard]] inline Wide operator-(const Wide& a, const Wide& b) { return apply(Op::sub, 0, a, b); }
[[nodiscard]] inline Wide operator*(const Wide& a, const Wide& b) { return apply(Op::mul, 0, a, b); }
[[nodiscard]] inline Wide operator/(const Wide& a, const Wide& b) { return apply(Op::div, 0, a, b); }

/// The image of an interval under a function of one operand. Unlike the functions in interval.hpp it does not
/// call the C library, and an interval that reaches outside the domain gives the whole line.
[[nodiscard]] Interval image_under(Op op, const Interval& x, int k = 0);

/// The interval from -size to size.
[[nodiscard]] inline Interval plus_minus(double size) { return {-size, size}; }

/// 1 or -1 if all its members have that sign, and otherwise 0.
[[nodiscard]] inline int sign_of(const Interval& x) { return x.lo > 0 ? 1 : (x.hi < 0 ? -1 : 0); }

}  // namespace arcfold::proofs
