#include "arcfold/record.hpp"
#include "core/field/enclosure.hpp"
#include "core/field/field.hpp"
#include "core/linear/precise_dense.hpp"
#include "core/numbers/elementary.hpp"
#include "tests/random.hpp"

namespace arcfold::test {
namespace {

constexpr double y_value = 0.75;

template <class Formula>
Model model_of(const Formula& formula) {
  return record([&](Equations& e) {
    const auto [x, y] = e.states({{"x"}, {"y"}});
    e.rate(x, formula(x, y));
    e.rate(y, -y);
  });
}

/// Compares the value and two derivatives, at and near x0, with differences of the formula as it is written,
/// which are taken a little to one side at 160 digits.
template <class Formula>
void check_limit(const std::string& name, double x0, const Formula& formula) {
  INFO(name);
  const System system(model_of(formula), {});
  Field<double> field(system.plain());
  Enclosure enclosure(system.plain());
  for (const double offset : {0.0, 1e-13, -1e-7, 1e-3, -0.3, 0.7}) {
    CAPTURE(offset);
    const Vector u = Eigen::Vector2d(x0 + offset, y_value);
    const Precise h("1e-25");
    const auto at = [&](int steps) { return formula(u[0] + Precise("1e-20") + steps * h, Precise(y_value)); };
    const auto close = [](const Precise& exact) {
      return doctest::Approx(static_cast<double>(exact)).epsilon(1e-12);
    };
    Matrix path(2, 3);
    path << u[0], 1, 0, u[1], 0, 0;
    const Matrix series = field.series(path);
    CHECK(series(0, 0) == close(at(0)));
    CHECK(field.jacobian(u)(0, 0) == close((at(1) - at(-1)) / (2 * h)));
    CHECK(series(0, 2) == close((at(1) - 2 * at(0) + at(-1)) / (2 * h * h)));
    CHECK(enclosure.linearise({{u[0] - 1e-6, u[0] + 1e-6}, y_value}));
    CHECK(enclosure.rate(0).contains(static_cast<double>(at(0))));
    CHECK(enclosure.rate(0).width() < 1e-3);
  }
}

// NOLINTNEXTLINE(cppcoreguidelines-macro-usage): the formula is both code and the name of its check.
#define CHECK_LIMIT(x0, formula) \
  check_limit(#formula, x0, []<class T>(const T& x, [[maybe_unused]] const T& y) -> T { return formula; })

TEST_CASE("a removable 0/0 is evaluated at its limit and near it, derivatives included") {
  CHECK_LIMIT(0, sin(x) / x);
  CHECK_LIMIT(0, x / sin(3 * x));
  CHECK_LIMIT(0, tan(x) / x);
  CHECK_LIMIT(0, atan(y * x) / x);
  CHECK_LIMIT(0, asin(x) / tan(x));
  CHECK_LIMIT(0, sinh(x) / tanh(2 * x));
  CHECK_LIMIT(0, log(1 + x) / x);
  CHECK_LIMIT(0, (1 - exp(-y * x)) / x);
  CHECK_LIMIT(0, (exp(x) - 1) * (1 / x));
  CHECK_LIMIT(0, (sqrt(1 + x) - 1) / x);
  CHECK_LIMIT(0, x * (y - 2 * exp(-x / 2)) / (1 - exp(-x / 2)));
  CHECK_LIMIT(0, (x * y - 2 * x * exp(-x)) / (1 - exp(-x)));
  CHECK_LIMIT(1, (x * x - 1) / (x - 1));
  CHECK_LIMIT(-1, (x * x * x + 1) / (x * x - 1));
  CHECK_LIMIT(1, (x - 1) / log(x));
  CHECK_LIMIT(-54, (8 * x / 25 + 432 * y / (25 * y)) / (1 - exp(-(x + 54) / 4)));
  CHECK_LIMIT(y_value, (x - y) / (log(x) - log(y)));
  CHECK_LIMIT(y_value, (exp(x) - exp(y)) / (y - x));
  CHECK_LIMIT(y_value, (cos(x) - cos(y)) / (atan(x) - atan(y)));
}

TEST_CASE("a removable 0/0 may be of higher order") {
  CHECK_LIMIT(0, (1 - cos(x)) / (x * x));
  CHECK_LIMIT(0, x * x / (cosh(x) - 1));
  CHECK_LIMIT(0, (exp(x) - 1 - x) / (x * x));
  CHECK_LIMIT(0, (x - log(1 + x)) / (x * x));
  CHECK_LIMIT(0, (x - sin(x)) / (x * x * x));
  CHECK_LIMIT(0, x * x * exp(x) / ((exp(x) - 1) * (exp(x) - 1)));
}

TEST_CASE("a pole or a jump is not cancelled") {
  const auto is_finite_at = [](double x, double y, const auto& formula) {
    return std::isfinite(model_of(formula).rates(std::array{x, y}).front());
  };
  CHECK(is_finite_at(0, 1, [](const auto& x, const auto& y) { return sin(x * y) / x; }));
  CHECK(!is_finite_at(0, 1, [](const auto& x, const auto& y) { return sin(x * y) / (x * x); }));
  CHECK(!is_finite_at(0, 1, [](const auto& x, const auto& y) { return y * abs(x) / x; }));
  CHECK(!is_finite_at(0, 1, [](const auto& x, const auto& y) { return (x + 1e-30 * y) / (exp(x) - 1); }));
  CHECK(!is_finite_at(0, 9, [](const auto& x, const auto& y) { return (x + max(y - 5, 0)) / x; }));
  CHECK(!is_finite_at(0, 1, [](const auto& x, const auto& y) { return y * (log(x) - log(2 * x)) / x; }));
  CHECK(!is_finite_at(0, 0, [](const auto& x, const auto& y) { return x * y / (x + y); }));
}

TEST_CASE("high derivatives of sin(x)/x agree with its power series") {
  for (const int k : {0, 1, 2, 7, 20, 41}) {
    for (const double x : {0.0, -1e-9, 0.9, -2.5, 7.9, 8.1, 30.0, -50.0}) {
      // The sum of cos((k + j) pi/2) x^j / (j! (k + j + 1)).
      Precise sum = 0;
      Precise power = 1;
      for (int j = 0; j < 400; ++j) {
        sum += std::array{1, 0, -1, 0}.at((k + j) % 4) * power / (k + j + 1);
        power = power * x / (j + 1);
      }
      CHECK(std::abs(sinc(x, k) - static_cast<double>(sum)) < 1e-15);
      CHECK(static_cast<double>(abs(sinc(Precise(x), k) - sum)) < 1e-130);
    }
  }
}

}  // namespace
}  // namespace arcfold::test
