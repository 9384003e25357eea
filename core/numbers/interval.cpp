#include "core/numbers/interval.hpp"

#include <numbers>

#include "core/numbers/elementary.hpp"
#include "support/constants.hpp"

namespace arcfold {
namespace {

/// Below this a relative widening may underflow.
constexpr double tiny = 1e-290;
/// glibc documents errors of at most 5 ulps for the functions used here; proofs assume at most this many.
constexpr double library_ulps = 8.0;

/// Encloses a rounded result that is known not to be zero, though it may have underflowed.
Interval around_nonzero(double value, double ulps) {
  if (std::abs(value) > tiny) {
    return Interval::outward(value, value, ulps);
  }
  return std::signbit(value) ? Interval(-2 * tiny, 0.0) : Interval(0.0, 2 * tiny);
}

Interval point_product(double a, double b) { return a == 0 || b == 0 ? 0.0 : around_nonzero(a * b, 1.0); }

/// The image under a monotone function whose only zero, if any, is at `root`.
template <class Function = double (*)(double)>
Interval monotone(const Interval& x, Function f, double root = 0.0, double ulps = library_ulps) {
  if (x.is_empty()) {
    return x;
  }
  const auto at = [&](double end) { return end == root && f(end) == 0 ? 0.0 : around_nonzero(f(end), ulps); };
  return hull(at(x.lo), at(x.hi));
}

/// Whether x may contain `phase` + k `period` for some whole k.
bool may_meet(const Interval& x, double phase, double period) {
  const double slack = 1e-14 * (1 + x.magnitude());
  return !(std::floor((x.hi + slack - phase) / period) < std::ceil((x.lo - slack - phase) / period));
}

/// The image under a sinusoid of amplitude 1 that has a maximum at `peak`.
Interval sinusoid(const Interval& x, double (*f)(double), double peak) {
  if (x.is_empty()) {
    return x;
  }
  if (!x.is_bounded()) {
    return {-1.0, 1.0};
  }
  const Interval ends = monotone(x, f);
  return {may_meet(x, peak + pi, 2 * pi) ? -1.0 : std::max(ends.lo, -1.0),
          may_meet(x, peak, 2 * pi) ? 1.0 : std::min(ends.hi, 1.0)};
}

Interval nonnegative_part(const Interval& x) { return intersect(x, {0.0, infinity}); }

}  // namespace

IeeeArithmetic::IeeeArithmetic() {
  std::fegetenv(&saved_);
  std::fesetenv(FE_DFL_ENV);
}

Interval Interval::enclosing(const Decimal& number) {
  return number.is_exact() ? Interval(number.value()) : around_nonzero(number.value(), 1.0);
}

Interval careful_product(const Interval& a, const Interval& b) {
  if (a.is_empty() || b.is_empty()) {
    return Interval::none();
  }
  Interval product = point_product(a.lo, b.lo);
  for (const Interval& corner :
       {point_product(a.lo, b.hi), point_product(a.hi, b.lo), point_product(a.hi, b.hi)}) {
    product = {std::min(product.lo, corner.lo), std::max(product.hi, corner.hi)};
  }
  return product;
}

Interval operator/(const Interval& a, const Interval& b) {
  const bool is_zero = b.lo == 0 && b.hi == 0;
  if (b.is_empty() || (is_zero && a.lo == 0 && a.hi == 0)) {
    return Interval::none();
  }
  if (is_zero || (b.lo < 0 && b.hi > 0)) {
    return a * Interval::entire();
  }
  const Interval size = abs(b);
  Interval inverse = Interval::outward(1 / size.hi, 1 / size.lo);
  if (inverse.lo < tiny) {
    inverse = {0.0, std::max(inverse.hi, 2 * tiny)};
  }
  return a * (b.lo < 0 ? -inverse : inverse);
}

Interval solve_product(const Interval& product, const Interval& factor, const Interval& within) {
  if (!factor.contains(0.0)) {
    return intersect(within, product / factor);
  }
  if (product.contains(0.0)) {
    return within;
  }
  const auto side = [&](double end) {
    return end == 0 ? Interval::none() : intersect(within, product / hull(end, 0.0));
  };
  return hull(side(factor.lo), side(factor.hi));
}

Interval powi(const Interval& base, int exponent) {
  return monotone(
      exponent % 2 == 0 ? abs(base) : base, [exponent](double x) { return powi<double>(x, exponent); }, 0.0,
      exponent);
}

Interval solve_power(const Interval& power, int exponent, const Interval& within) {
  const auto root = [exponent](const Interval& x) {
    return exponent == 2 ? sqrt(x) : real_power(x, Interval(1.0) / exponent);
  };
  const Interval positive = root(nonnegative_part(power));
  const Interval negative = exponent % 2 == 0 ? -positive : -root(nonnegative_part(-power));
  return hull(intersect(within, positive), intersect(within, negative));
}

Interval sqrt(const Interval& x) { return monotone(nonnegative_part(x), ::sqrt, 0.0, 1.0); }
Interval exp(const Interval& x) { return monotone(x, ::exp); }
Interval log(const Interval& x) { return monotone(nonnegative_part(x), ::log, 1.0); }
Interval sin(const Interval& x) { return sinusoid(x, ::sin, pi / 2); }
Interval cos(const Interval& x) { return sinusoid(x, ::cos, 0.0); }
Interval asin(const Interval& x) { return monotone(intersect(x, {-1.0, 1.0}), ::asin); }
Interval acos(const Interval& x) { return monotone(intersect(x, {-1.0, 1.0}), ::acos, 1.0); }
Interval atan(const Interval& x) { return monotone(x, ::atan); }
Interval sinh(const Interval& x) { return monotone(x, ::sinh); }
Interval cosh(const Interval& x) { return monotone(abs(x), ::cosh); }
Interval tanh(const Interval& x) { return monotone(x, ::tanh); }
Interval asinh(const Interval& x) { return monotone(x, ::asinh); }
Interval atanh(const Interval& x) { return monotone(intersect(x, {-1.0, 1.0}), ::atanh); }
Interval erfc(const Interval& x) { return monotone(x, ::erfc); }
Interval erf(const Interval& x) { return monotone(x, ::erf); }
Interval abs(const Interval& x) { return {x.mignitude(), x.magnitude()}; }
Interval signum(const Interval& x) { return {signum(x.lo), signum(x.hi)}; }
Interval unit_step(const Interval& x) { return {unit_step(x.lo), unit_step(x.hi)}; }
Interval floor(const Interval& x) { return {std::floor(x.lo), std::floor(x.hi)}; }

Interval tan(const Interval& x) {
  return !x.is_empty() && may_meet(x, pi / 2, pi) ? Interval::entire() : monotone(x, ::tan);
}

Interval exprel(const Interval& x, int k) {
  // Each term of its series, and each step of its recurrence, adds a few roundings. Underflow may leave -0.
  const Interval image = monotone(
      x, [k](double v) { return std::abs(exprel<double>(v, k)); }, 0.0, 64.0 * (k + 1));
  return x.hi > 700 ? Interval(exprel(std::min(x.lo, 700.0), k) / 2, infinity) : image;
}

Interval sinc(const Interval& x, int k) {
  if (x.is_empty()) {
    return x;
  }
  // As an integral of t^k times a cosine, the k-th derivative is at most 1/(k+1) in size.
  const auto bound = [](int order) { return Interval(-1.0, 1.0) / (order + 1.0); };
  Interval image = bound(k);
  if (x.is_bounded()) {
    // Taylor's formula about the middle. The rounding error of a point value is absolute.
    const auto at_middle = [&](int order) {
      return sinc<double>(x.mid(), order) +
             Interval(-1.0, 1.0) * (64 * std::numeric_limits<double>::epsilon());
    };
    const Interval offset = x - x.mid();
    image = intersect(image, at_middle(k) + at_middle(k + 1) * offset + bound(k + 2) * powi(offset, 2) * 0.5);
  }
  if (!x.contains(0.0)) {
    Interval quotient = sin(x) / x;
    for (int j = 1; j <= k; ++j) {
      const Interval wave = j % 2 == 0 ? sin(x) : cos(x);
      quotient = ((j % 4 < 2 ? wave : -wave) - quotient * static_cast<double>(j)) / x;
    }
    image = intersect(image, quotient);
  }
  return image;
}

Interval real_power(const Interval& base, const Interval& exponent) {
  const Interval principal = exp(exponent * log(base));
  if (!(base.lo < 0) || !(std::floor(exponent.hi) >= exponent.lo)) {
    return principal;
  }
  // A whole exponent gives a negative base a power too, of either sign.
  const double size = exp(exponent * log(-base)).hi;
  return hull(principal, {-size, size});
}

Interval polar_angle(const Interval& y, const Interval& x) {
  const Interval half_turn = Interval::outward(pi, pi);
  if (x.is_empty() || y.is_empty()) {
    return Interval::none();
  }
  if (x.lo > 0) {
    return atan(y / x);
  }
  if (y.contains(0.0)) {
    return hull(-half_turn, half_turn);
  }
  return half_turn * (y.lo > 0 ? 0.5 : -0.5) - atan(x / y);
}

Interval lesser(const Interval& a, const Interval& b) {
  return a.is_empty() || b.is_empty() ? Interval::none()
                                      : Interval(std::min(a.lo, b.lo), std::min(a.hi, b.hi));
}

Interval greater(const Interval& a, const Interval& b) { return -lesser(-a, -b); }

Interval choose(const Interval& condition, const Interval& then, const Interval& otherwise) {
  if (condition.is_empty()) {
    return condition;
  }
  if (!condition.contains(0.0)) {
    return then;
  }
  return condition.magnitude() == 0 ? otherwise : hull(then, otherwise);
}

}  // namespace arcfold
