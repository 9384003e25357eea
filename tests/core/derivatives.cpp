#include <boost/math/differentiation/autodiff.hpp>

#include "core/field/field.hpp"
#include "tests/core/random_formula.hpp"

namespace arcfold::test {
namespace {

constexpr int order = 6;
using Jet = boost::math::differentiation::autodiff_fvar<double, order>;

/// The formula along the polynomial path whose coefficients are the columns of `path`.
Jet along(const RandomFormula& formula, const Matrix& path) {
  const Jet t = boost::math::differentiation::make_fvar<double, order>(0.0);
  std::array<Jet, 3> u{Jet(0.0), Jet(0.0), Jet(0.0)};
  for (Index k = path.cols() - 1; k >= 0; --k) {
    for (Index i = 0; i < 3; ++i) {
      u.at(i) = u.at(i) * t + path(i, k);
    }
  }
  return formula(u[0], u[1], u[2]);
}

Matrix line(const Vector& u, const Vector& v) {
  Matrix path(3, 2);
  path << u, v;
  return path;
}

doctest::Approx close(double expected) { return doctest::Approx(expected).epsilon(1e-9); }

TEST_CASE("Jacobians, second derivatives and Taylor series agree with Boost's autodiff") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const RandomFormula formula(random);
    Field<double> field(System(formula.model(), {0}).plain());
    Matrix path(3, order + 1);
    for (double& entry : path.reshaped()) {
      entry = random.between(-1, 1);
    }
    const Vector u = path.col(0);
    const Vector v = path.col(1);

    const Matrix jacobian = field.jacobian(u);
    for (Index j = 0; j < 3; ++j) {
      CHECK(jacobian(0, j) == close(along(formula, line(u, Vector::Unit(3, j))).derivative(1)));
    }
    CHECK(field.jacobian_slope(u, v).row(0).dot(v) == close(along(formula, line(u, v)).derivative(2)));
    const Matrix series = field.series(path);
    const Jet expected = along(formula, path);
    for (int k = 0; k <= order; ++k) {
      CHECK(series(0, k) * std::tgamma(k + 1) == close(expected.derivative(k)));
    }
  }
}

TEST_CASE("a removable 0/0 has the series of its limit") {
  // x / (e^x - 1) generates the Bernoulli numbers.
  const Model model = record([](Equations& e) {
    const auto v = e.state("v");
    e.rate(v, 0.1 * (v + 40) / (exp((v + 40) / 10) - 1));
  });
  Field<double> field(System(model, {}).plain());
  Matrix path = Matrix::Zero(1, 5);
  path(0, 0) = -40;
  path(0, 1) = 10;
  const Matrix series = field.series(path);
  Index k = 0;
  for (const double expected : {1.0, -1.0 / 2, 1.0 / 12, 0.0, -1.0 / 720}) {
    CHECK(series(0, k++) == near(expected, 1e-12));
  }
  CHECK(field.jacobian(Vector::Constant(1, -40 + 1e-9))(0, 0) == near(-0.05));
}

TEST_CASE("the differences of a callback come near the exact derivatives") {
  const Model model = from_callback({{"x", 1.0}}, {{"p", 2.0}}, [](auto state, auto parameters, auto rates) {
    rates[0] = std::exp(parameters[0] * state[0]);
  });
  const Matrix jacobian = Field<double>(System(model, {0}).plain()).jacobian(Eigen::Vector2d(0.5, 2.0));
  CHECK(jacobian(0, 0) == near(2 * std::exp(1.0)));
  CHECK(jacobian(0, 1) == near(0.5 * std::exp(1.0)));
}

}  // namespace
}  // namespace arcfold::test
