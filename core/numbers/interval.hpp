#pragma once

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <limits>
#include <vector>

#include "arcfold/decimal.hpp"
#include "support/constants.hpp"

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "Interval bounds need IEEE arithmetic. Compile arcfold without -ffast-math, -Ofast and their parts."
#endif

namespace arcfold {

/// While it lives, this thread rounds to nearest and keeps subnormal numbers, as intervals assume. A program
/// that is linked with -ffast-math flushes them to zero, also in libraries that were compiled without it.
class IeeeArithmetic {
 public:
  IeeeArithmetic();
  IeeeArithmetic(const IeeeArithmetic&) = delete;
  IeeeArithmetic& operator=(const IeeeArithmetic&) = delete;
  ~IeeeArithmetic() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_{};
};

/// A closed set of reals that encloses a computed quantity.
///
/// Bounds are rounded to nearest and then moved outward, so the rounding mode is never touched. A function
/// applied partly outside its domain encloses its values on the rest; wholly outside, it gives the empty
/// set, whose bounds are NaN. Exact zeros stay exact, since invariant faces and square roots depend on it.
///
/// As in doubles, 1/0 and log 0 are infinite and 1/infinity is 0, so an infinite bound is a member of the
/// set. Only 0/0 has no value. A divisor that ends at 0 gives the infinity that is the limit from its side.
struct Interval {
  double lo = 0.0;
  double hi = 0.0;

  Interval() = default;
  Interval(double point) : lo(point), hi(point) {}
  Interval(double lower, double upper) : lo(lower), hi(upper) {}

  [[nodiscard]] static Interval entire() { return {-infinity, infinity}; }
  [[nodiscard]] static Interval none() { return std::numeric_limits<double>::quiet_NaN(); }
  [[nodiscard]] static Interval enclosing(const Decimal& number);

  /// Bounds that are each at most `ulps` units in the last place from the true ones, moved outward.
  [[nodiscard]] static Interval outward(double lower, double upper, double ulps = 1.0) {
    constexpr double largest = std::numeric_limits<double>::max();
    const double slack = ulps * std::numeric_limits<double>::epsilon();
    lower = std::min(lower, largest);  // An overflowed bound is only known to be large.
    upper = std::max(upper, -largest);
    return {lower - std::abs(lower) * slack, upper + std::abs(upper) * slack};
  }

  [[nodiscard]] bool is_empty() const { return !(lo <= hi); }
  [[nodiscard]] bool is_bounded() const { return std::isfinite(hi - lo); }
  [[nodiscard]] bool contains(double x) const { return lo <= x && x <= hi; }
  [[nodiscard]] bool has_inside(const Interval& other) const { return lo < other.lo && other.hi < hi; }
  [[nodiscard]] double width() const { return hi - lo; }
  [[nodiscard]] double mid() const { return lo + (hi - lo) / 2; }
  [[nodiscard]] double magnitude() const { return std::max(std::abs(lo), std::abs(hi)); }
  /// The least absolute value.
  [[nodiscard]] double mignitude() const {
    return contains(0.0) ? 0.0 : std::min(std::abs(lo), std::abs(hi));
  }
};

/// A product of intervals, one for each input.
using Box = std::vector<Interval>;

/// The product where a bound is zero, infinite or near underflow.
[[nodiscard]] Interval careful_product(const Interval& a, const Interval& b);

[[nodiscard]] inline Interval operator-(const Interval& a) { return {-a.hi, -a.lo}; }

[[nodiscard]] inline Interval operator+(const Interval& a, const Interval& b) {
  return Interval::outward(a.lo + b.lo, a.hi + b.hi);
}

[[nodiscard]] inline Interval operator-(const Interval& a, const Interval& b) { return a + -b; }

[[nodiscard]] inline Interval operator*(const Interval& a, const Interval& b) {
  const double ll = a.lo * b.lo;
  const double lh = a.lo * b.hi;
  const double hl = a.hi * b.lo;
  const double hh = a.hi * b.hi;
  const double lower = std::min(std::min(ll, lh), std::min(hl, hh));
  const double upper = std::max(std::max(ll, lh), std::max(hl, hh));
  if (std::min(std::abs(lower), std::abs(upper)) > 1e-290 && std::isfinite(ll + lh + hl + hh)) {
    return Interval::outward(lower, upper);
  }
  return careful_product(a, b);
}

[[nodiscard]] Interval operator/(const Interval& a, const Interval& b);

[[nodiscard]] inline Interval intersect(const Interval& a, const Interval& b) {
  const Interval both{std::max(a.lo, b.lo), std::min(a.hi, b.hi)};
  return both.is_empty() || b.is_empty() ? Interval::none() : both;
}

[[nodiscard]] inline Interval hull(const Interval& a, const Interval& b) {
  return {std::fmin(a.lo, b.lo), std::fmax(a.hi, b.hi)};
}

/// The x in `within` that can satisfy `factor` x = `product`. Unlike division it knows that 0 x = 0.
[[nodiscard]] Interval solve_product(const Interval& product, const Interval& factor, const Interval& within);

[[nodiscard]] Interval powi(const Interval& base, int exponent);
/// The x in `within` that can satisfy x^`exponent` = `power`.
[[nodiscard]] Interval solve_power(const Interval& power, int exponent, const Interval& within);

[[nodiscard]] Interval sqrt(const Interval& x);
[[nodiscard]] Interval exp(const Interval& x);
[[nodiscard]] Interval log(const Interval& x);
[[nodiscard]] Interval sin(const Interval& x);
[[nodiscard]] Interval cos(const Interval& x);
[[nodiscard]] Interval tan(const Interval& x);
[[nodiscard]] Interval asin(const Interval& x);
[[nodiscard]] Interval acos(const Interval& x);
[[nodiscard]] Interval atan(const Interval& x);
[[nodiscard]] Interval sinh(const Interval& x);
[[nodiscard]] Interval cosh(const Interval& x);
[[nodiscard]] Interval tanh(const Interval& x);
[[nodiscard]] Interval asinh(const Interval& x);
[[nodiscard]] Interval atanh(const Interval& x);
[[nodiscard]] Interval erf(const Interval& x);
[[nodiscard]] Interval erfc(const Interval& x);
[[nodiscard]] Interval abs(const Interval& x);
[[nodiscard]] Interval signum(const Interval& x);
[[nodiscard]] Interval unit_step(const Interval& x);
[[nodiscard]] Interval floor(const Interval& x);
[[nodiscard]] Interval exprel(const Interval& x, int k);
[[nodiscard]] Interval sinc(const Interval& x, int k);
[[nodiscard]] Interval real_power(const Interval& base, const Interval& exponent);
[[nodiscard]] Interval polar_angle(const Interval& y, const Interval& x);
[[nodiscard]] Interval lesser(const Interval& a, const Interval& b);
[[nodiscard]] Interval greater(const Interval& a, const Interval& b);
[[nodiscard]] Interval choose(const Interval& condition, const Interval& then, const Interval& otherwise);

}  // namespace arcfold
