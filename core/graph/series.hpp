#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/graph/execute.hpp"

namespace arcfold {

/// Series arithmetic of one length. Each function fills y[1..], given y[0], unless it says otherwise.
template <class T>
class Recurrences {
 public:
  explicit Recurrences(Index terms) : n_(terms), w_(terms), v_(terms) {}

  void run(const Instruction& in, T* y, const T* a, const T* b, const T* c) {
    switch (in.op) {
      case Op::add: std::transform(a, a + n_, b, y, std::plus<>()); return;
      case Op::sub: std::transform(a, a + n_, b, y, std::minus<>()); return;
      case Op::mul: multiply(y, a, b); return;
      case Op::div: divide(y, a, b); return;
      default: break;
    }
    const T value = apply_function(in, a[0], b[0], c[0]);
    y[0] = value;
    if (in.op != Op::select && is_constant(a) && (arity(in.op) == 1 || is_constant(b))) {
      std::fill(y + 1, y + n_, T(0));  // Also where the function has no derivative.
    } else {
      function(in, y, a, b, c);
      y[0] = value;
    }
  }

 private:
  void function(const Instruction& in, T* y, const T* a, const T* b, const T* c) {
    using std::cos, std::cosh, std::sin, std::sinh;
    switch (in.op) {
      case Op::neg: scale(y, a, -1); return;
      case Op::abs: scale(y, a, signum(a[0])); return;
      case Op::min: scale(y, a[0] <= b[0] ? a : b, 1); return;
      case Op::max: scale(y, a[0] >= b[0] ? a : b, 1); return;
      case Op::select: scale(y, a[0] != 0 ? b : c, 1); return;
      case Op::powi: whole_power(y, a, in.k); return;
      case Op::sqrt: power(y, a, 0.5); return;
      case Op::pow: general_power(y, a, b); return;
      case Op::exp: integrate(y, a, y); return;
      case Op::exprel: compose(y, a, exprel_derivatives(a[0], in.k)); return;
      case Op::sinc:
        for (int j = 0; j < n_; ++j) {
          v_[j] = sinc(a[0], in.k + j);
        }
        compose(y, a, v_.data());
        return;
      case Op::log: integrate_inverse(y, a, a); return;
      case Op::sin: rotate(y, a, cos(a[0]), -1); return;
      case Op::cos: rotate(y, a, -sin(a[0]), -1); return;
      case Op::sinh: rotate(y, a, cosh(a[0]), 1); return;
      case Op::cosh: rotate(y, a, sinh(a[0]), 1); return;
      case Op::tan: tangent(y, a, 1); return;
      case Op::tanh: tangent(y, a, -1); return;
      case Op::asin: arcsine(y, a, 1, -1); return;
      case Op::acos: arcsine(y, a, -1, -1); return;
      case Op::asinh: arcsine(y, a, 1, 1); return;
      case Op::atanh: integrate_inverse(y, a, one_plus_square(a, -1)); return;
      case Op::atan: integrate_inverse(y, a, one_plus_square(a, 1)); return;
      case Op::atan2: angle(y, a, b); return;
      case Op::erf: error_function(y, a, 1); return;
      case Op::erfc: error_function(y, a, -1); return;
      default: std::fill(y + 1, y + n_, T(0));
    }
  }

  [[nodiscard]] bool is_constant(const T* a) const {
    return std::all_of(a + 1, a + n_, [](const T& x) { return x == 0; });
  }

  /// All of y = factor a.
  void scale(T* y, const T* a, const T& factor) const {
    std::transform(a, a + n_, y, [&](const T& x) { return T(factor * x); });
  }

  /// The sum of a[j] b[k-j] from j = first to k.
  static T convolution(const T* a, const T* b, Index k, Index first = 0) {
    T sum = 0;
    for (Index j = first; j <= k; ++j) {
      sum += a[j] * b[k - j];
    }
    return sum;
  }

  /// Coefficient k of the integral of w a', from the terms of a up to `last`.
  static T integral(const T* a, const T* w, Index k, Index last) {
    T sum = 0;
    for (Index j = 1; j <= last; ++j) {
      sum += static_cast<int>(j) * a[j] * w[k - j];
    }
    return sum / static_cast<int>(k);
  }

  /// All of y = a b. It works downward, so y may be a or b.
  void multiply(T* y, const T* a, const T* b) const {
    for (Index k = n_ - 1; k >= 0; --k) {
      y[k] = convolution(a, b, k);
    }
  }

  /// All of y = a / b.
  void divide(T* y, const T* a, const T* b) const {
    for (Index k = 0; k < n_; ++k) {
      y[k] = (a[k] - convolution(b, y, k, 1)) / b[0];
    }
  }

  /// y' = w a', where w may be y.
  void integrate(T* y, const T* a, const T* w) const {
    for (Index k = 1; k < n_; ++k) {
      y[k] = integral(a, w, k, k);
    }
  }

  /// w y' = a'.
  void integrate_inverse(T* y, const T* a, const T* w) const {
    for (Index k = 1; k < n_; ++k) {
      y[k] = (a[k] - integral(y, w, k, k - 1)) / w[0];
    }
  }

  /// a y' = r y a'.
  void power(T* y, const T* a, const T& r) const {
    for (Index k = 1; k < n_; ++k) {
      y[k] = (r * integral(a, y, k, k) - integral(y, a, k, k - 1)) / a[0];
    }
  }

  /// By squaring, since the recurrence for powers fails where a[0] = 0.
  void whole_power(T* y, const T* a, int exponent) {
    scale(y, a, 1);
    scale(w_.data(), a, 1);
    for (auto rest = static_cast<unsigned>(exponent - 1); rest != 0; rest >>= 1U) {
      if ((rest & 1U) != 0) {
        multiply(y, y, w_.data());
      }
      if (rest > 1) {
        multiply(w_.data(), w_.data(), w_.data());
      }
    }
  }

  void general_power(T* y, const T* a, const T* b) {
    using std::log;
    if (is_constant(b)) {
      power(y, a, b[0]);
      // |a|^b vanishes to order b at a = 0.
      for (int k = 1; a[0] == 0 && k < n_ && k < b[0]; ++k) {
        y[k] = 0;
      }
      return;
    }
    w_[0] = log(a[0]);
    integrate_inverse(w_.data(), a, a);
    multiply(w_.data(), w_.data(), b);
    integrate(y, w_.data(), y);
  }

  /// y' = w a' and w' = sign y a'.
  void rotate(T* y, const T* a, const T& slope, int sign) {
    w_[0] = slope;
    for (Index k = 1; k < n_; ++k) {
      y[k] = integral(a, w_.data(), k, k);
      w_[k] = sign * integral(a, y, k, k);
    }
  }

  /// y' = (1 + sign y^2) a'.
  void tangent(T* y, const T* a, int sign) {
    w_[0] = 1 + sign * y[0] * y[0];
    for (Index k = 1; k < n_; ++k) {
      y[k] = integral(a, w_.data(), k, k);
      w_[k] = sign * convolution(y, y, k);
    }
  }

  /// 1 + sign a^2, in w_.
  T* one_plus_square(const T* a, int sign) {
    for (Index k = 0; k < n_; ++k) {
      w_[k] = sign * convolution(a, a, k);
    }
    w_[0] += 1;
    return w_.data();
  }

  /// sign sqrt(1 + inner_sign a^2) y' = a'.
  void arcsine(T* y, const T* a, int sign, int inner_sign) {
    using std::sqrt;
    const T* radicand = one_plus_square(a, inner_sign);
    v_[0] = sign * sqrt(radicand[0]);
    power(v_.data(), radicand, 0.5);
    integrate_inverse(y, a, v_.data());
  }

  /// (a^2 + b^2) y' = b a' - a b'.
  void angle(T* y, const T* a, const T* b) {
    for (Index k = 0; k < n_; ++k) {
      w_[k] = convolution(a, a, k) + convolution(b, b, k);
      v_[k] = k == 0 ? T(0) : T(integral(a, b, k, k) - integral(b, a, k, k));
    }
    integrate_inverse(y, v_.data(), w_.data());
  }

  /// y' = sign (2 / sqrt(pi)) exp(-a^2) a'.
  void error_function(T* y, const T* a, int sign) {
    using std::acos, std::exp, std::sqrt;
    const T* exponent = one_plus_square(a, -1);
    v_[0] = sign * 2 * exp(-a[0] * a[0]) / sqrt(acos(T(-1)));
    integrate(v_.data(), exponent, v_.data());
    integrate(y, a, v_.data());
  }

  /// The derivatives of (e^x - 1)/x from this order on, in v_. Near 0 each is a long series. There only the
  /// highest is summed, and x E_k + k E_(k-1) = e^x is run downward, which damps errors while |x| <= k.
  const T* exprel_derivatives(const T& x, int order) {
    using std::abs, std::exp;
    const T power = exp(x);
    for (auto j = static_cast<int>(n_ - 1); j >= 0; --j) {
      const int above = order + j + 1;
      v_[j] = j + 1 < n_ && abs(x) <= above ? T((power - x * v_[j + 1]) / above) : exprel(x, order + j);
    }
    return v_.data();
  }

  /// Horner's rule in a - a[0], on a function's derivatives at a[0].
  void compose(T* y, const T* a, const T* derivatives) {
    scale(w_.data(), a, 1);
    w_[0] = 0;
    std::fill(y, y + n_, T(0));
    for (auto j = static_cast<int>(n_ - 1); j >= 0; --j) {
      multiply(y, y, w_.data());
      scale(y, y, T(1) / (j + 1));
      y[0] = derivatives[j];
    }
  }

  Index n_;
  std::vector<T> w_;
  std::vector<T> v_;
};

/// Runs code over truncated Taylor series in one variable. Slot s holds its `terms` coefficients from
/// `slots[s * terms]` on. At a kink the series is that of the side on which the constant term lies.
///
/// The recurrences are those of Griewank and Walther (2008), Evaluating Derivatives, chapter 13.
template <class T>
void execute_series(std::span<const Instruction> code, T* slots, Index terms) {
  Recurrences<T> recurrences(terms);
  for (const Instruction& in : code) {
    recurrences.run(in, slots + in.result * terms, slots + in.a * terms, slots + in.b * terms,
                    slots + in.c * terms);
  }
}

}  // namespace arcfold
