#pragma once

#include <cmath>
#include <limits>
#include <type_traits>

namespace arcfold {

// The operations of the tape that <cmath> lacks, for point number types. `Interval` overloads each.

template <class T>
[[nodiscard]] T powi(const T& base, int exponent) {
  T result = base;
  T square = base;
  for (auto rest = static_cast<unsigned>(exponent - 1); rest != 0; rest >>= 1U) {
    if ((rest & 1U) != 0) {
      result *= square;
    }
    if (rest > 1) {
      square *= square;
    }
  }
  return result;
}

/// Unlike `std::pow`, this is undefined wherever an operand is, also for the base 1 or the exponent 0.
template <class T>
[[nodiscard]] T real_power(const T& base, const T& exponent) {
  using std::isnan, std::pow;
  return isnan(base) || isnan(exponent) ? T(base + exponent) : T(pow(base, exponent));
}

/// The integral of t^k e^(xt) over [0, 1], which is the k-th derivative of (e^x - 1)/x.
template <class T>
[[nodiscard]] T exprel(const T& x, int k) {
  using std::abs;
  using std::exp;
  if constexpr (std::is_same_v<T, double>) {
    if (k == 0 && x != 0 && abs(x) <= 1) {
      return std::expm1(x) / x;
    }
  }
  if (!(abs(x) <= 2 * k + 1)) {
    // Integration by parts, which damps errors while |x| > k.
    T growth = exp(x);
    if (growth > std::numeric_limits<T>::max()) {
      return growth;
    }
    T value = (growth - 1) / x;
    for (int j = 1; j <= k; ++j) {
      value = (growth - j * value) / x;
    }
    return value;
  }
  // Two series without cancellation: sum x^j / (j! (j+k+1)), and e^x sum (-x)^j k!/(j+k+1)!.
  const bool rising = x >= 0;
  T term = rising ? T(1) : T(1) / (k + 1);
  T sum = T(1) / (k + 1);
  for (int j = 1; term > std::numeric_limits<T>::epsilon() * sum / 4; ++j) {
    term *= rising ? x / j : -x / (j + k + 1);
    sum += rising ? term / (j + k + 1) : term;
  }
  return rising ? sum : sum * exp(x);
}

/// The k-th derivative S_k of sin(x)/x. Leibniz's rule gives x S_k + k S_(k-1) = sin(x + k pi/2), which is
/// run in the direction in which it damps errors.
template <class T>
[[nodiscard]] T sinc(const T& x, int k) {
  using std::abs, std::cos, std::sin;
  const T sine = sin(x);
  const T cosine = cos(x);
  const auto wave = [&](int order) -> T {
    return (order % 4 < 2 ? 1 : -1) * (order % 2 == 0 ? sine : cosine);
  };
  if (!(abs(x) <= k + 1)) {
    T value = sine / x;
    for (int j = 1; j <= k; ++j) {
      value = (wave(j) - j * value) / x;
    }
    return value;
  }
  T weight = T(1) / (k + 1);
  const T negligible = std::numeric_limits<T>::epsilon() * abs(x) * weight * weight / 8;
  T sum = 0;
  for (int j = k + 1; abs(weight) > negligible; ++j) {
    sum += weight * wave(j);
    weight *= -x / (j + 1);
  }
  return sum;
}

/// atan2, with the angle pi on the negative axis whatever sign rounding has left on the zero.
template <class T>
[[nodiscard]] T polar_angle(const T& y, const T& x) {
  using std::atan2;
  return atan2(y == 0 ? T(0) : y, x == 0 ? T(0) : x);
}

/// `positive`, `zero` or `negative` by the sign of x. NaN stays NaN.
template <class T>
[[nodiscard]] T by_sign(const T& x, const T& positive, const T& zero, const T& negative) {
  if (x > 0) {
    return positive;
  }
  if (x < 0) {
    return negative;
  }
  return x == 0 ? zero : x;
}

template <class T>
[[nodiscard]] T signum(const T& x) {
  return by_sign<T>(x, 1, 0, -1);
}

template <class T>
[[nodiscard]] T unit_step(const T& x) {
  return by_sign<T>(x, 1, 1, 0);
}

template <class T>
[[nodiscard]] T lesser(const T& a, const T& b) {
  return by_sign<T>(a - b, b, a, a);
}

template <class T>
[[nodiscard]] T greater(const T& a, const T& b) {
  return by_sign<T>(a - b, a, a, b);
}

template <class T>
[[nodiscard]] T choose(const T& condition, const T& then, const T& otherwise) {
  return by_sign<T>(condition, then, otherwise, then);
}

}  // namespace arcfold
