#include "proofs/numbers/wide.hpp"

#include <utility>

namespace arcfold::proofs {
namespace {

Wide function(Op op, const Wide& a) { return apply(op, 0, a, a); }

/// The k-th derivative of (e^x - 1)/x at one number.
Wide exprel_at(const Wide& x, int k) {
  const Interval where = x.outward();
  if (!where.is_bounded()) {
    return where.hi < 0 ? Interval(0.0, 1e-300) : Interval(0.0, infinity);
  }
  if (where.magnitude() > 1) {
    // Integration by parts gives E_k = (e^x - k E_(k-1)) / x.
    const Wide power = function(Op::exp, x);
    Wide value = (power - Interval(1.0)) / x;
    for (int j = 1; j <= k; ++j) {
      value = (power - value * Interval(j)) / x;
    }
    return value;
  }
  // The series has the terms x^j / (j! (j + k + 1)). Those after a term add up to less than x^j / j!.
  Wide sum = Wide(Interval(1.0)) / Interval(k + 1);
  Wide term = Interval(1.0);
  for (int j = 1; j <= 60; ++j) {
    term = term * x / Interval(j);
    sum = sum + term / Interval(j + k + 1);
  }
  return sum + term * plus_minus(1.0);
}

}  // namespace

Wide::Wide(const Interval& x, mpfr_prec_t bits) {
  mpfi_init2(&value_, bits);
  const Interval bounds = x.is_empty() ? Interval::entire() : x;
  mpfi_interv_d(&value_, bounds.lo, bounds.hi);
}

Wide::Wide(const Decimal& number) : Wide() {
  const std::string text = number.text();
  mpfr_set_str(&value_.left, text.c_str(), 10, MPFR_RNDD);
  mpfr_set_str(&value_.right, text.c_str(), 10, MPFR_RNDU);
  mpfi_interv_fr(&value_, &value_.left, &value_.right);  // MPFI gives a bound of zero a sign of its own.
}

Wide::Wide(const Wide& other) {
  mpfi_init2(&value_, mpfi_get_prec(&other.value_));
  mpfi_set(&value_, &other.value_);
}

Wide::Wide(Wide&& other) noexcept : value_(std::exchange(other.value_, {})) {}

Wide& Wide::operator=(Wide other) noexcept {
  std::swap(value_, other.value_);
  return *this;
}

Wide::~Wide() {
  if (mpfr_custom_get_significand(&value_.left) != nullptr) {
    mpfi_clear(&value_);
  }
}

Interval Wide::outward() const {
  const Interval bounds(mpfr_get_d(&value_.left, MPFR_RNDD) + 0.0,
                        mpfr_get_d(&value_.right, MPFR_RNDU) + 0.0);
  return bounds.is_empty() ? Interval::entire() : bounds;
}

Wide Wide::middle() const {
  Wide point = *this;
  mpfi_mid(&point.value_.left, &value_);
  mpfi_set_fr(&point.value_, &point.value_.left);
  return point;
}

template <class Function>
Wide Wide::between_ends(const Function& at) const {
  Wide lower = *this;
  Wide upper = *this;
  mpfi_set_fr(&lower.value_, &value_.left);
  mpfi_set_fr(&upper.value_, &value_.right);
  lower = at(lower);
  upper = at(upper);
  Wide both = *this;
  mpfi_union(&both.value_, &lower.value_, &upper.value_);
  return both;
}

Wide apply(Op op, int k, const Wide& a, const Wide& b) {
  Wide result(Interval::entire(), mpfi_get_prec(&a.value_));
  auto* const y = &result.value_;
  const auto* const x = &a.value_;
  if (mpfi_nan_p(x) != 0 || (arity(op) > 1 && mpfi_nan_p(&b.value_) != 0)) {
    return result;
  }
  const auto from_mpfr = [&](int (*f)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t)) {
    return a.between_ends([f](const Wide& end) {
      Wide value = end;
      f(&value.value_.left, &end.value_.left, MPFR_RNDD);
      f(&value.value_.right, &end.value_.left, MPFR_RNDU);
      return value;
    });
  };
  switch (op) {
    case Op::add: mpfi_add(y, x, &b.value_); break;
    case Op::sub: mpfi_sub(y, x, &b.value_); break;
    case Op::mul: mpfi_mul(y, x, &b.value_); break;
    case Op::div: mpfi_div(y, x, &b.value_); break;
    case Op::neg: mpfi_neg(y, x); break;
    case Op::powi:
      if (k % 2 != 0) {
        return k == 1 ? a : a * apply(op, k - 1, a, b);
      }
      mpfi_sqr(y, x);
      return apply(op, k / 2, result, b);
    case Op::sqrt: mpfi_sqrt(y, x); break;
    case Op::exp: mpfi_exp(y, x); break;
    case Op::exprel: return a.between_ends([k](const Wide& end) { return exprel_at(end, k); });
    case Op::log: mpfi_log(y, x); break;
    case Op::sin:
    case Op::cos:
      if (!(a.outward().width() < 7 && a.outward().magnitude() < 1e15)) {
        return plus_minus(1.0);
      }
      op == Op::sin ? mpfi_sin(y, x) : mpfi_cos(y, x);
      break;
    case Op::tan: return function(Op::sin, a) / function(Op::cos, a);
    case Op::asin: mpfi_asin(y, x); break;
    case Op::acos: mpfi_acos(y, x); break;
    case Op::atan: mpfi_atan(y, x); break;
    case Op::sinh: mpfi_sinh(y, x); break;
    case Op::cosh: mpfi_cosh(y, x); break;
    case Op::tanh: mpfi_tanh(y, x); break;
    case Op::asinh: mpfi_asinh(y, x); break;
    case Op::atanh: mpfi_atanh(y, x); break;
    case Op::erf: return from_mpfr(mpfr_erf);
    case Op::erfc: return from_mpfr(mpfr_erfc);
    default: break;  // `Equations` has written all the others in terms of these.
  }
  return result;
}

Interval image_under(Op op, const Interval& x, int k) {
  const Wide argument(x, std::numeric_limits<double>::digits);
  return apply(op, k, argument, argument).outward();
}

}  // namespace arcfold::proofs
