// The equilibria at fixed parameters, and above all what may be called proved.

#include <numbers>

#include "arcfold/inspect.hpp"
#include "arcfold/record.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

std::vector<std::string> kinds(const Result& result) {
  std::vector<std::string> names(result.equilibria.size());
  std::ranges::transform(result.equilibria, names.begin(), &Equilibrium::kind);
  return names;
}

TEST_CASE("each equilibrium is classified, and those on an axis lie exactly on it") {
  const Result result =
      equilibria(ode("x' = x*(1-x)*(x-0.2) - x*y; y' = y*(x-0.7)"), {.box = {{"x", 0, 2}, {"y", 0, 2}}});
  REQUIRE(kinds(result) == std::vector<std::string>{"stable node", "saddle", "stable focus", "saddle"});
  CHECK(result.complete);
  CHECK(std::ranges::all_of(result.equilibria, &Equilibrium::proved));
  CHECK(value_of(result.equilibria[1].state, "y") == 0);
  CHECK(value_of(result.equilibria[2].state, "y") == near(0.15, 1e-14));
}

TEST_CASE("every root of a product of random factors is found and proved") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    std::vector<double> roots{random.between(-3, -2)};
    while (roots.size() < 5) {
      roots.push_back(roots.back() + std::pow(10.0, random.between(-4, 0)));
    }
    const Model model = record([&](Equations& e) {
      const auto [x, y] = e.states({{"x", 0.0}, {"y", 0.0}});
      Expression product = 1.0;
      for (const double root : roots) {
        product *= x - root;
      }
      e.rate(x, product * exp(y));
      e.rate(y, (y - sin(x)) * (y - 2));
    });
    const Result result = equilibria(model, {.box = {{"x", -4, 4}, {"y", -3, 3}}});
    CHECK(result.complete);
    REQUIRE(result.equilibria.size() == 10);
    for (std::size_t i = 0; i < 10; ++i) {
      CHECK(value_of(result.equilibria[i].state, "x") == near(roots[i / 2], 1e-13));
    }
  }
}

TEST_CASE("an empty box is proved empty") {
  const Result result = equilibria(ode("x' = x^2 - 2*x + 1.000001"), {.box = {{"x", -5, 5}}});
  CHECK(result.complete);
  CHECK(result.equilibria.empty());
}

TEST_CASE("an equilibrium exactly at a bifurcation is listed once, as nonhyperbolic") {
  const Result fold = equilibria(ode("x' = x*(1-x) - 0.25"), {.box = {{"x", 0, 2}}});
  REQUIRE(kinds(fold) == std::vector<std::string>{"nonhyperbolic"});
  CHECK(value_of(fold.equilibria[0].state, "x") == near(0.5));
  CHECK_FALSE(fold.equilibria[0].proved);
  CHECK_FALSE(fold.complete);
  const Result crossing =
      equilibria(ode("x' = x*(1-x-y); y' = y*(x-1)"), {.box = {{"x", 0, 2}, {"y", 0, 2}}});
  CHECK(kinds(crossing) == std::vector<std::string>{"saddle", "nonhyperbolic"});
}

TEST_CASE("a double root is found whichever way its decimals round") {
  for (int k = 1; k < 40; ++k) {
    CAPTURE(k);
    const std::string stock = "par a=" + std::to_string(k * 0.07) + "; x' = x*(2*a - x)*0.3 - 0.3*a^2";
    const Result result = equilibria(ode(stock + "; y' = sin(x) - y"), {.box = {{"x", 0, 9}, {"y", -2, 2}}});
    REQUIRE(kinds(result) == std::vector<std::string>{"nonhyperbolic"});
    CHECK(value_of(result.equilibria[0].state, "x") == near(k * 0.07, 1e-9));
    CHECK(value_of(result.equilibria[0].state, "y") == near(std::sin(k * 0.07), 1e-8));
  }
}

TEST_CASE("what rounding leaves of a zero is not a second equilibrium") {
  const Result result =
      equilibria(ode("x' = 1 - x; y' = 0.6*y*(1 - y) - 0.248*y/(0.41333333333333333 + 0.1*y)"),
                 {.box = {{"x", 0, 2}, {"y", 0, 2}}});
  CHECK(kinds(result) == std::vector<std::string>{"nonhyperbolic"});
}

TEST_CASE("a threshold does not make a plane invariant") {
  for (const std::string inflow : {"max(0, y-1)", "heav(y-1.5)", "exp(-9000*(y-2)^2)"}) {
    CAPTURE(inflow);
    const Model model = ode("x' = " + inflow + " - x; y' = 2 - y");
    CHECK(inspect(model).invariant_planes.empty());
    const Result result = equilibria(model, {.box = {{"x", 0, 5}, {"y", 0, 5}}});
    REQUIRE(result.equilibria.size() == 1);
    CHECK(value_of(result.equilibria[0].state, "x") == near(1));
  }
  const Model callback = from_callback({{"x", 0.0}, {"y", 0.0}}, {}, [](auto u, auto, auto rates) {
    rates[0] = std::max(0.0, u[1] - 10) - u[0];
    rates[1] = 11 - u[1];
  });
  CHECK(inspect(callback).invariant_planes.empty());
}

TEST_CASE("roots and sines leave a plane invariant without a factor") {
  CHECK(
      inspect(ode("par a=0.6; x' = sqrt(x) - x^a*y; y' = sin(y) + ln(1+y); z' = z^(-a)")).invariant_planes ==
      std::vector<std::string>{"x", "y"});
}

TEST_CASE("a flux that is switched off near the start conserves nothing") {
  const Model model = ode("x' = 200 - x; y' = max(0, x-100)*(2-y); init x=1, y=1");
  CHECK(inspect(model).conserved.empty());
  const Result result = equilibria(model, {.box = {{"x", 0, 300}, {"y", 0, 5}}});
  REQUIRE(result.equilibria.size() == 1);
  CHECK(value_of(result.equilibria[0].state, "y") == near(2));
}

TEST_CASE("nothing is proved of a continuum of equilibria, and the result says what it is") {
  const Result result =
      equilibria(ode("s' = -0.5*s*i; i' = 0.5*s*i - 0.2*i; r' = 0.2*i; init s=0.99, i=0.01"),
                 {.box = {{"s", 0, 1}, {"i", 0, 1}, {"r", 0, 1}}, .budget = {.boxes = 2000}});
  CHECK_FALSE(result.complete);
  CHECK(std::ranges::none_of(result.equilibria, &Equilibrium::proved));
  CHECK(warns(result, "not isolated"));
}

TEST_CASE("picomolar equilibria are found without a box or a start") {
  const Result result = equilibria(ode("x' = 2.5e-12*x^2/(1e-24 + x^2) - x"));
  REQUIRE(kinds(result) == std::vector<std::string>{"stable node", "unstable node", "stable node"});
  CHECK(value_of(result.equilibria[1].state, "x") == near(0.5e-12));
  CHECK(value_of(result.equilibria[2].state, "x") == near(2e-12));
}

double last(const Result& result, const std::string& name) { return column_of(result.columns, name).back(); }

TEST_CASE("simulation against closed forms") {
  CHECK(last(simulate(ode("x' = x*(1-x); init x=1e-9"), {.until = 20}), "x") ==
        near(1 / (1 + (1e9 - 1) * std::exp(-20.0)), 1e-8));
  CHECK(last(simulate(ode("x' = y; y' = -x; init x=1"), {.until = 20 * std::numbers::pi}), "x") ==
        near(1, 1e-7));
  CHECK(last(simulate(ode("x' = -1e8*(x - sin(t)) + cos(t)"), {.until = 10}), "x") ==
        near(std::sin(10.0), 1e-8));
  CHECK(last(simulate(ode("x' = heav(y-1.5) - x; y' = 1"), {.until = 3}), "x") ==
        near(1 - std::exp(-1.5), 1e-8));
}

TEST_CASE("a state that dies out in finite time stays at zero, and the rest goes on") {
  // x = (1 - t/2)^2 until t = 2.
  const Result result = simulate(ode("x' = -sqrt(x); y' = x + 1; init x=1"), {.until = 3});
  CHECK(result.status == Status::finished);
  CHECK(last(result, "x") == 0);
  CHECK(last(result, "y") == near(3 + 2.0 / 3, 1e-8));
}

TEST_CASE("a blow-up is a failure that keeps the trajectory") {
  const Result result = simulate(ode("x' = x^2; init x=1"), {.until = 2});
  CHECK(result.status == Status::failed);
  CHECK(last(result, "t") == near(1, 1e-3));
}

}  // namespace
}  // namespace arcfold::test
