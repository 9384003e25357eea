#pragma once

#include <array>

#include "core/numbers/interval.hpp"

namespace arcfold::proofs {

/// A function of s in [-1, 1] that lies within `error` of a polynomial (Makino and Berz's Taylor model).
///
/// An interval forgets which value belongs to which s, so its width grows with every operation. A Taylor
/// model keeps that, and a whole segment of initial states can be followed to nearly full precision.
struct TaylorModel {
  static constexpr int most_terms = 10;

  std::array<double, most_terms> coefficients{};
  int terms = 1;  ///< The coefficients from this one on are zero.
  double error = 0.0;

  TaylorModel() = default;
  /// Any function with values in the interval.
  TaylorModel(const Interval& values);

  /// A straight line that covers the interval as s goes from -1 to 1. It may reach beyond it by rounding.
  [[nodiscard]] static TaylorModel spanning(const Interval& values);

  /// A bound on how far the polynomial gets from its constant term.
  [[nodiscard]] double variation() const;
  /// Encloses the values over all s, quickly.
  [[nodiscard]] Interval range() const;
  /// Encloses the values over part of [-1, 1], closely.
  [[nodiscard]] Interval over(const Interval& s) const;
  /// The polynomial alone.
  [[nodiscard]] TaylorModel without_error() const;
};

[[nodiscard]] TaylorModel operator-(TaylorModel a);
[[nodiscard]] TaylorModel operator+(const TaylorModel& a, const TaylorModel& b);
[[nodiscard]] TaylorModel operator-(const TaylorModel& a, const TaylorModel& b);
[[nodiscard]] TaylorModel operator*(const TaylorModel& a, const TaylorModel& b);

/// The sum of a[j] b[-j] for j below `count`, which is one coefficient of a product of two series.
///@{
[[nodiscard]] TaylorModel convolve(const TaylorModel* a, const TaylorModel* b, int count);
[[nodiscard]] Interval convolve(const Interval* a, const Interval* b, int count);
///@}

/// A narrow part of [-1, 1] that holds a zero of a continuous function which is positive at -1 and negative
/// at 1.
[[nodiscard]] Interval bracket_zero(const TaylorModel& function);

/// Its error is infinite if the function may vanish.
[[nodiscard]] TaylorModel reciprocal(const TaylorModel& a);

}  // namespace arcfold::proofs
