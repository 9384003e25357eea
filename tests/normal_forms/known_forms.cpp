// Coefficients that are known by construction. A unit eigenvector of a rotation gives |z|^2 = r^2 / 2.

#include "normal_forms/bogdanov_takens.hpp"
#include "normal_forms/hopf.hpp"
#include "normal_forms/mode_interaction.hpp"
#include "normal_forms/zero_eigenvalue.hpp"
#include "tests/normal_forms/disguise.hpp"

namespace arcfold::test {
namespace {

constexpr unsigned seeds = 8;

Expression modulus_squared(const Expression& x, const Expression& y) { return (x * x + y * y) / 2; }

/// z' = (growth + i spin) z.
Point spiral(const Expression& x, const Expression& y, const Expression& growth, const Expression& spin) {
  return {growth * x - spin * y, spin * x + growth * y};
}

double sized(Random& random) {
  const double sign = random.sign();
  return sign * random.between(0.5, 2);
}

TEST_CASE("the first Lyapunov coefficient that is not zero, from l1 to l4") {
  for (unsigned seed = 0; seed < 4 * seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const int k = 1 + static_cast<int>(seed % 4);
    const double omega = random.between(0.8, 2);
    const double c = sized(random);
    const double twist = sized(random);
    const Specimen specimen = disguised(
        2,
        [&](const Point& y) {
          const Expression size = modulus_squared(y[0], y[1]);
          return spiral(y[0], y[1], c * pow(size, k), omega + twist * size);
        },
        random);
    const auto& field = specimen.expansion();
    const auto form = hopf_form(field, field.mode({0, 1.01 * omega}), k);
    CHECK(form.omega() == near(omega));
    for (int j = 1; j <= k; ++j) {
      CHECK(form.lyapunov(j) == near(j == k ? c / omega : 0.0, 1e-8));
    }
  }
}

TEST_CASE("fold and cusp") {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const double c = sized(random);
    const Specimen fold = disguised(
        1, [&](const Point& y) { return Point{c * y[0] * y[0]}; }, random);
    CHECK(std::abs(zero_eigenvalue_form(fold.expansion()).a) == near(std::abs(c)));
    const Specimen cusp = disguised(
        1, [&](const Point& y) { return Point{c * pow(y[0], 3)}; }, random);
    CHECK(zero_eigenvalue_form(cusp.expansion()).a == near(0));
    CHECK(zero_eigenvalue_form(cusp.expansion()).c == near(c));
  }
}

TEST_CASE("the sign of the fold coefficient follows the eigenvector whose largest entry is positive") {
  // q = (-1, 2) / sqrt(5) and p = (-sqrt(5), 0).
  const Specimen fold(2, [](const Point& x) { return Point{3 * x[0] * x[0], -2 * x[0] - x[1]}; });
  CHECK(zero_eigenvalue_form(fold.expansion()).a == near(-3 / std::sqrt(5.0)));
}

TEST_CASE("Bogdanov-Takens to degree 4") {
  for (unsigned seed = 0; seed < 3 * seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    // The coefficients are unique up to the first a_k that is not zero, and so is the next a_k.
    // For b_4 it takes b_2 = 0 as well.
    const int first = 2 + static_cast<int>(seed % 3);
    std::array<double, 5> a{};
    std::array<double, 5> b{};
    for (int k = 2; k <= 4; ++k) {
      a.at(k) = k < first ? 0.0 : sized(random);
      b.at(k) = k == 2 && first == 4 ? 0.0 : sized(random);
    }
    const Specimen specimen = disguised(
        2,
        [&](const Point& y) {
          Expression force;
          for (int k = 2; k <= 4; ++k) {
            force += a.at(k) * pow(y[0], k) + b.at(k) * pow(y[0], k - 1) * y[1];
          }
          return Point{y[1], force};
        },
        random);
    const auto form = bogdanov_takens_form(specimen.expansion(), 4);
    // Reversing q_0 changes the signs of the even degrees.
    const double direction = std::copysign(1.0, first == 4 ? form.a[4] * a[4] : form.b[2] * b[2]);
    for (int k = 2; k <= std::min(first + 1, 4); ++k) {
      CAPTURE(k);
      const double sign = k % 2 == 0 ? direction : 1.0;
      CHECK(sign * form.a.at(k) == near(a.at(k), 1e-8));
      if (k <= first) {
        CHECK(sign * form.b.at(k) == near(b.at(k), 1e-8));
      }
    }
  }
}

TEST_CASE("zero-Hopf") {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::array given{sized(random), sized(random), sized(random), sized(random)};
    const Specimen specimen = disguised(
        3,
        [&](const Point& y) {
          const auto [b, c, d, e] = given;
          Point f = spiral(y[0], y[1], d * y[2] + e * y[2] * y[2], 1.3 + 0.4 * y[2]);
          f.push_back(b * y[2] * y[2] + c * modulus_squared(y[0], y[1]));
          return f;
        },
        random);
    const auto form = zero_hopf_form(specimen.expansion(), 1.29);
    CHECK(form.omega == near(1.3));
    CHECK(std::abs(form.b) == near(std::abs(given[0])));
    CHECK(form.c / form.b == near(given[1] / given[0]));
    CHECK(form.theta == near(given[2] / given[0]));
    CHECK(form.e == near(given[3], 1e-9));
  }
}

TEST_CASE("double Hopf") {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::array p{sized(random), sized(random), sized(random), sized(random)};
    const Specimen specimen = disguised(
        4,
        [&](const Point& y) {
          const Expression fast = modulus_squared(y[0], y[1]);
          const Expression slow = modulus_squared(y[2], y[3]);
          const Point f = spiral(y[0], y[1], p[0] * fast + p[1] * slow, 1.7 + slow);
          const Point g = spiral(y[2], y[3], p[2] * fast + p[3] * slow, 1.1 - fast);
          return Point{f[0], f[1], g[0], g[1]};
        },
        random);
    const auto form = double_hopf_form(specimen.expansion(), 1.11, 1.69);
    CHECK(form.omega1 == near(1.7));
    CHECK(form.omega2 == near(1.1));
    CHECK(form.p11 == near(p[0]));
    CHECK(form.p12 == near(p[1]));
    CHECK(form.p21 == near(p[2]));
    CHECK(form.p22 == near(p[3]));
  }
}

/// The coefficients of z^a conj(z)^b.
using Polynomial = Eigen::Matrix<Complex, 12, 12>;

/// Poincare's method for z' = iz + F: a series V = |z|^2 + ... with V' = sum of g_j |z|^(2j+2). Returns g_k,
/// which is 2 l_k if the earlier ones vanish.
double focal_value(const Polynomial& f, int k) {
  Polynomial v = Polynomial::Zero();
  Polynomial rate = Polynomial::Zero();  // The terms of V' that F has added so far.
  for (int degree = 2; degree < 2 * k + 2; ++degree) {
    for (int a = 0, b = degree; b >= 0; ++a, --b) {
      v(a, b) = a == b ? Complex(a == 1 ? 1 : 0) : -rate(a, b) / Complex(0, a - b);
      for (int c = 0; degree + c <= 11; ++c) {
        for (int d = 0; degree + c + d <= 11; ++d) {
          if (a > 0) {
            rate(a - 1 + c, b + d) += static_cast<double>(a) * v(a, b) * f(c, d);
          }
          if (b > 0) {
            rate(a + d, b - 1 + c) += static_cast<double>(b) * v(a, b) * std::conj(f(c, d));
          }
        }
      }
    }
  }
  return rate(k + 1, k + 1).real();
}

/// z' = iz + F in the coordinates x + iy = sqrt(2) z.
Point planar_rates(const Polynomial& f, const Point& x) {
  Point sum{-x[1], x[0]};
  for (int a = 0; a < f.rows(); ++a) {
    for (int b = 0; b < f.cols(); ++b) {
      const Complex c = f(a, b) * std::pow(0.5, (a + b - 1) / 2.0);
      Point term{c.real(), c.imag()};
      for (int k = 0; k < a + b; ++k) {
        term = spiral(term[0], term[1], x[0], k < a ? x[1] : -x[1]);
      }
      sum = {sum[0] + term[0], sum[1] + term[1]};
    }
  }
  return sum;
}

TEST_CASE("Lyapunov coefficients of random planar systems agree with Poincare's focal values") {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Polynomial f = Polynomial::Zero();
    for (int degree = 2; degree <= 4; ++degree) {
      for (int a = 0; a <= degree; ++a) {
        f(a, degree - a) = {random.between(-0.5, 0.5), random.between(-0.5, 0.5)};
      }
    }
    for (int k = 1; k <= 4; ++k) {
      const double expected = focal_value(f, k) / 2;
      const Specimen specimen(2, [&](const Point& x) { return planar_rates(f, x); });
      const auto& field = specimen.expansion();
      CHECK(hopf_form(field, field.mode({0, 1}), k).lyapunov(k) == near(expected, 1e-9));
      f(k + 1, k) -= expected;  // Now l_k = 0, and the next has a meaning.
    }
  }
}

}  // namespace
}  // namespace arcfold::test
