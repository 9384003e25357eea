#pragma once

#include <map>
#include <utility>
#include <vector>

#include <boost/multiprecision/gmp.hpp>

#include "arcfold/decimal.hpp"

namespace arcfold {

using Rational =
    boost::multiprecision::number<boost::multiprecision::gmp_rational, boost::multiprecision::et_off>;

/// The exact value of a decimal.
[[nodiscard]] Rational to_rational(const Decimal& number);

/// A product of powers, as pairs of a variable's number and its exponent, by falling variable. An exponent
/// may be negative, but not zero. Where none is negative, `<` is the lexicographic order of monomials.
using Monomial = std::vector<std::pair<int, int>>;

/// The coefficient of each monomial. None is zero, so the zero polynomial is empty.
using Polynomial = std::map<Monomial, Rational>;

/// a times b^`exponent`.
[[nodiscard]] Monomial product(const Monomial& a, const Monomial& b, int exponent = 1);

/// Whether each exponent of `divisor` is matched by one of `monomial` that has its sign and at least its
/// size.
[[nodiscard]] bool divides(const Monomial& divisor, const Monomial& monomial);

/// The monomial that has, for each variable, the least of its exponents in the terms of p.
[[nodiscard]] Monomial common_factor(const Polynomial& p);

/// Adds `coefficient` times `monomial` times p to the sum.
void add_multiple(Polynomial& sum, const Polynomial& p, const Rational& coefficient,
                  const Monomial& monomial = {});

/// `coefficient` times `monomial` times p.
[[nodiscard]] Polynomial multiple(const Polynomial& p, const Rational& coefficient,
                                  const Monomial& monomial = {});

[[nodiscard]] Polynomial constant_polynomial(const Rational& value);

[[nodiscard]] inline bool is_constant(const Polynomial& p) {
  return p.empty() || (p.size() == 1 && p.begin()->first.empty());
}

}  // namespace arcfold
