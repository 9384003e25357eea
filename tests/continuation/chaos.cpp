// Lyapunov exponents and orbit diagrams, against the divergence, closed forms, and an integrator of its own.

#include <array>
#include <numeric>

#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

using State = std::array<double, 3>;

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Calls `visit` after each of so many steps of the classical Runge-Kutta method.
template <class Rates, class Visit>
void runge_kutta(State x, double step, int steps, const Rates& rates, const Visit& visit) {
  const auto moved = [&](const State& by, double time) {
    return State{x[0] + time * by[0], x[1] + time * by[1], x[2] + time * by[2]};
  };
  for (int k = 0; k < steps; ++k) {
    const State a = rates(x);
    const State b = rates(moved(a, step / 2));
    const State c = rates(moved(b, step / 2));
    const State d = rates(moved(c, step));
    for (std::size_t i = 0; i < x.size(); ++i) {
      x.at(i) += step / 6 * (a.at(i) + 2 * b.at(i) + 2 * c.at(i) + d.at(i));
    }
    visit(x);
  }
}

/// The circle of radius sqrt(a) attracts at the rate 2a. For a < 0 the origin does, at the rate -a.
Model circle() { return ode("par a=1;x'=x*(a-x^2-y^2)-y;y'=y*(a-x^2-y^2)+x;init x=0.5,y=0.1"); }

}  // namespace

TEST_CASE("the exponents of Lorenz sum to its constant divergence") {
  const Result result = lyapunov(catalogue_model("lorenz"), {}, {.set = {{"r", 28.0}}});
  CHECK(result.verdict == "chaotic");
  REQUIRE(result.exponents.size() == 3);
  CHECK(sum_of(result.exponents) == near(-(10 + 1 + 8.0 / 3), 1e-5));
  CHECK(std::abs(result.exponents[1]) <= result.exponent_errors[1]);
  CHECK(result.exponent_errors[0] < 0.01);
}

TEST_CASE("the exponents of Rössler sum to the mean of its divergence") {
  const Result result = lyapunov(ode("x'=-y-z;y'=x+0.2*y;z'=0.2+z*(x-5.7);init x=1,y=1,z=0.1"));
  constexpr int steps = 2'000'000;
  double divergence = 0;
  runge_kutta(
      {1, 1, 0.1}, 0.02, steps,
      [](const State& u) {
        return State{-u[1] - u[2], u[0] + 0.2 * u[1], 0.2 + u[2] * (u[0] - 5.7)};
      },
      [&](const State& u) { divergence += (0.2 + u[0] - 5.7) / steps; });
  CHECK(result.verdict == "chaotic");
  CHECK(std::abs(sum_of(result.exponents) - divergence) < 0.003);
}

TEST_CASE("an average over a given time has its errors and its verdict") {
  // The exponent of the logistic map at r = 4 is log 2, and Lorenz's three sum to the divergence.
  const Result map = lyapunov(catalogue_model("logistic_map"), {.until = 600'000}, {.set = {{"r", 4}}});
  CHECK(map.verdict == "chaotic");
  CHECK(std::abs(map.exponents.at(0) - std::numbers::ln2) < 2 * map.exponent_errors.at(0));
  const Result flow = lyapunov(catalogue_model("lorenz"), {.until = 500});
  CHECK(flow.verdict == "chaotic");
  CHECK(flow.exponent_errors.at(0) < 0.1);
  CHECK(flow.exponents.at(0) + flow.exponents.at(1) + flow.exponents.at(2) == near(-41.0 / 3, 1e-4));
}

TEST_CASE("on an equilibrium, a cycle and a torus the exponents have closed forms") {
  const Result rest = lyapunov(circle(), {}, {.set = {{"a", -0.3}}});
  CHECK(rest.verdict == "equilibrium");
  CHECK(rest.exponents.at(0) == near(-0.3));
  const Result cycle = lyapunov(circle());
  CHECK(cycle.verdict == "cycle");
  CHECK(cycle.exponents.at(0) == 0);
  CHECK(cycle.exponents.at(1) == near(-2, 1e-6));
  const Result torus =
      lyapunov(ode("x'=x*(1-x^2-y^2)-y;y'=y*(1-x^2-y^2)+x;u'=u*(0.25-u^2-v^2)-sqrt(2)*v;"
                   "v'=v*(0.25-u^2-v^2)+sqrt(2)*u;init x=0.5,u=0.3"));
  CHECK(torus.verdict == "quasiperiodic");
  CHECK(torus.exponents.at(2) == near(-0.5, 1e-3));
}

TEST_CASE("a torus stays quasiperiodic when the orbit is so long that the bias of the method shows") {
  const Model model =
      ode("s=x^2+y^2;e=u^2+v^2;x'=x*(1-s)-y;y'=y*(1-s)+x;u'=u*(2-e)-sqrt(2)*v;v'=v*(2-e)+sqrt(2)*u;init "
          "x=0.5,u=0.5");
  CHECK(lyapunov(model, {.until = 4e4}).verdict == "quasiperiodic");
}

TEST_CASE("the shear between the orbits around a centre is not chaos") {
  const Result result = lyapunov(ode("x'=x*(1-0.5*y);y'=y*(0.25*x-0.75);init x=1,y=1"));
  CHECK(result.verdict == "cycle");
  CHECK(std::abs(result.exponents.at(0)) < 1e-3);
}

TEST_CASE("a time that is too short gives no verdict") {
  const Result result = lyapunov(catalogue_model("lorenz"), {.until = 1}, {.set = {{"r", 28.0}}});
  CHECK(result.verdict == "undecided");
  CHECK(has_doubt(result, DoubtCode::attractor_undecided));
}

TEST_CASE("an orbit diagram has the maxima and the exponent of each attractor") {
  const Result result = lyapunov(circle(), {.points = 6}, {.vary = {{"a", -0.75, 1.75}}});
  check_points(result, {{"H", 0}});
  const Table& maxima = result.orbit_diagram.at(0);
  REQUIRE(maxima[0].values.size() == 6);
  for (std::size_t row = 0; const double a : maxima[0].values) {
    CAPTURE(a);
    CHECK(std::abs(maxima[1].values[row] - std::sqrt(std::max(a, 0.0))) < 1e-4);
    CHECK(std::abs(column_of(result.columns, "exponent")[row] - std::min(a, 0.0)) < 1e-2);
    CHECK(column_of(result.columns, "chaotic")[row++] == 0);
  }
}

TEST_CASE("chaos beside a cycle is listed, and two orbits that start there drift apart") {
  const Result result = cycles(ode("x'=y-x;y'=-x*z+0.1*abs(z);z'=x*y-5;init x=-4,y=5,z=0"));
  CHECK(std::ranges::count(result.cycles, true, &Cycle::stable) == 1);
  REQUIRE(result.chaos.size() == 1);
  CHECK(result.outcome == "chaotic motion or oscillation");
  const Values& start = result.chaos[0].state;
  std::array<std::vector<double>, 2> paths;
  for (std::size_t k = 0; k < paths.size(); ++k) {
    runge_kutta(
        {start[0].value + 1e-10 * static_cast<double>(k), start[1].value, start[2].value}, 0.005, 80'000,
        [](const State& u) {
          return State{u[1] - u[0], -u[0] * u[2] + 0.1 * std::abs(u[2]), u[0] * u[1] - 5};
        },
        [&](const State& u) { paths.at(k).push_back(u[0]); });
  }
  CHECK_FALSE(std::ranges::equal(paths[0], paths[1], [](double a, double b) { return std::abs(a - b) < 1; }));
}

}  // namespace arcfold::test
