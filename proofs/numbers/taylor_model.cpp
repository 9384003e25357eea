#include "proofs/numbers/taylor_model.hpp"

#include "proofs/numbers/wide.hpp"

namespace arcfold::proofs {
namespace {

/// A sum of n products, in any order, errs by at most n times this times the sum of their absolute values
/// (Higham, Accuracy and Stability of Numerical Algorithms, section 3.1), for every n that occurs here.
constexpr double roundoff = 0.501 * epsilon;

/// A bound on a nonnegative quantity that took fewer than a thousand roundings, some perhaps in underflow.
double above(double computed) {
  return std::isnan(computed) ? infinity : computed * (1 + 1000 * epsilon) + 1e-300;
}

}  // namespace

TaylorModel::TaylorModel(const Interval& values) : error(infinity) {
  if (values.is_bounded()) {
    coefficients[0] = values.mid();
    error = (values - values.mid()).magnitude();
  }
}

TaylorModel TaylorModel::spanning(const Interval& values) {
  TaylorModel line(values);
  std::swap(line.coefficients[1], line.error);
  line.terms = values.width() > 0 ? most_terms : 1;
  return line;
}

double TaylorModel::variation() const {
  double sum = 0.0;
  for (int p = 1; p < terms; ++p) {
    sum += std::abs(coefficients[p]);
  }
  return terms == 1 ? 0.0 : above(sum);
}

Interval TaylorModel::range() const {
  const Interval values = coefficients[0] + (plus_minus(variation()) + plus_minus(error));
  return values.is_empty() ? Interval::entire() : values;
}

Interval TaylorModel::over(const Interval& s) const {
  if (!range().is_bounded()) {
    return Interval::entire();
  }
  constexpr int parts = 16;
  Interval values = Interval::none();
  double lower = s.lo;
  for (int part = 1; part <= parts; ++part) {
    const double upper = part == parts ? s.hi : std::min(s.lo + s.width() * part / parts, s.hi);
    Interval sum;
    for (int p = terms - 1; p >= 0; --p) {
      sum = sum * Interval(lower, upper) + coefficients[p];
    }
    values = hull(values, sum);
    lower = upper;
  }
  return values + plus_minus(error);
}

TaylorModel TaylorModel::without_error() const {
  TaylorModel polynomial = *this;
  polynomial.error = 0.0;
  return polynomial;
}

TaylorModel operator-(TaylorModel a) {
  for (double& coefficient : a.coefficients) {
    coefficient = -coefficient;
  }
  return a;
}

TaylorModel operator+(const TaylorModel& a, const TaylorModel& b) {
  TaylorModel sum;
  sum.terms = std::max(a.terms, b.terms);
  double size = 0.0;
  for (int p = 0; p < sum.terms; ++p) {
    sum.coefficients[p] = a.coefficients[p] + b.coefficients[p];
    size += std::abs(sum.coefficients[p]);
  }
  sum.error = above(a.error + b.error + roundoff * size);
  return sum;
}

TaylorModel operator-(const TaylorModel& a, const TaylorModel& b) { return a + -b; }

TaylorModel operator*(const TaylorModel& a, const TaylorModel& b) { return convolve(&a, &b, 1); }

TaylorModel convolve(const TaylorModel* a, const TaylorModel* b, int count) {
  constexpr int most_terms = TaylorModel::most_terms;
  std::array<double, std::size_t{2} * most_terms> sums{};
  TaylorModel result;
  double constant_size = 0.0;  // The products that go into the constant term, in absolute value.
  double varying_size = 0.0;   // All the others.
  double inherited = 0.0;
  for (int j = 0; j < count; ++j) {
    const TaylorModel& x = a[j];
    const TaylorModel& y = b[-j];
    result.terms = std::max({result.terms, x.terms, y.terms});
    if (y.terms == 1) {
      for (int p = 0; p < x.terms; ++p) {
        sums[p] += x.coefficients[p] * y.coefficients[0];
      }
    } else {
      for (int p = 0; p < x.terms; ++p) {
        for (int q = 0; q < most_terms; ++q) {
          sums[p + q] += x.coefficients[p] * y.coefficients[q];
        }
      }
    }
    const double x0 = std::abs(x.coefficients[0]);
    const double y0 = std::abs(y.coefficients[0]);
    const double dx = x.variation();
    const double dy = y.variation();
    constant_size += x0 * y0;
    varying_size += dx * (y0 + dy) + x0 * dy;
    inherited += (x0 + dx + x.error) * y.error + x.error * (y0 + dy);
  }
  double dropped = 0.0;
  for (int p = 0; p < most_terms; ++p) {
    result.coefficients[p] = sums[p];
    dropped += std::abs(sums[most_terms + p]);
  }
  result.error = above(inherited + dropped + count * roundoff * (constant_size + most_terms * varying_size));
  return result;
}

Interval convolve(const Interval* a, const Interval* b, int count) {
  // The bounds are summed as they are, and the rounding errors are allowed for at the end.
  double lower = 0.0;
  double upper = 0.0;
  double size = 0.0;
  for (int j = 0; j < count; ++j) {
    const double ll = a[j].lo * b[-j].lo;
    const double lh = a[j].lo * b[-j].hi;
    const double hl = a[j].hi * b[-j].lo;
    const double hh = a[j].hi * b[-j].hi;
    lower += std::min(std::min(ll, lh), std::min(hl, hh));
    upper += std::max(std::max(ll, lh), std::max(hl, hh));
    size += (std::abs(ll) + std::abs(lh)) + (std::abs(hl) + std::abs(hh));
  }
  return std::isfinite(size) ? Interval(lower, upper) + plus_minus(above(count * roundoff * size))
                             : Interval::entire();
}

Interval bracket_zero(const TaylorModel& function) {
  const auto last_certain = [&](double from) {
    double certain = from;
    double other = -from;
    for (int halving = 0; halving < 60; ++halving) {
      const double s = (certain + other) / 2;
      (sign_of(function.over(s)) * from < 0 ? certain : other) = s;
    }
    return certain;
  };
  return hull(Interval(last_certain(-1.0)), last_certain(1.0));
}

TaylorModel reciprocal(const TaylorModel& a) {
  TaylorModel inverse;
  inverse.terms = a.terms;
  for (int p = 0; p < a.terms; ++p) {
    double rest = p == 0 ? 1.0 : 0.0;
    for (int q = 0; q < p; ++q) {
      rest -= inverse.coefficients[q] * a.coefficients[p - q];
    }
    inverse.coefficients[p] = rest / a.coefficients[0];
  }
  // With e = 1 - a y, the reciprocal is y + y e / (1 - e).
  const double defect = (TaylorModel(1.0) - a * inverse).range().magnitude();
  inverse.error = defect < 0.5 ? above(inverse.range().magnitude() * defect / (1 - defect)) : infinity;
  return inverse;
}

}  // namespace arcfold::proofs
