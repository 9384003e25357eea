// Models on which a step before or after the interval proof could make a wrong answer look proved.

#include <numbers>

#include "arcfold/record.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

/// Checks that the equilibria have these values of x, and that there are no others.
void check_roots(const Result& result, const std::vector<double>& roots, double tolerance = 1e-12) {
  REQUIRE(result.equilibria.size() == roots.size());
  for (std::size_t i = 0; i < roots.size(); ++i) {
    CHECK(value_of(result.equilibria[i].state, "x") == near(roots[i], tolerance));
  }
}

Result roots_of(const std::string& text, double lower, double upper) {
  return equilibria(ode(text), {.box = {{"x", lower, upper}}});
}

double final_x(const std::string& text, double until) {
  const Result result = simulate(ode(text), {.until = until});
  CHECK(result.status == Status::finished);
  return std::ranges::find(result.columns, "x", &Column::name)->values.back();
}

TEST_CASE("an identity that holds near the usual values only is not used") {
  // sqrt(b^2 + 4 a c) - b is 0 at a = 0 only if b is positive.
  check_roots(roots_of("par b=-2; x' = (sqrt(b^2 + 4*x) - b)/(2*x) - 1", 0.1, 10), {3});
  // These two rates sum to zero only where x is far below 50.
  const Result result = equilibria(ode("x' = y - x; y' = x - y + (60 - x)/(1 + exp(-9*(x - 50)))"),
                                   {.box = {{"x", 52, 100}, {"y", 0, 100}}});
  check_roots(result, {60});
}

TEST_CASE("a jump function of decimals that lie on its jump has its exact value") {
  check_roots(roots_of("par p=0.7, q=0.1; x' = if(p + q >= 0.8)then(1)else(2) - x", -5, 5), {1});
  check_roots(roots_of("par a=0.1, b=0.2; x' = (a + b == 0.3) - x", -5, 5), {1});
  check_roots(roots_of("par a=0.1; x' = flr(0.3/a) + mod(0.3, a) - x", -5, 5), {3});
  CHECK_FALSE(roots_of("x' = heav(sin(pi)) - x", -5, 5).complete);
}

TEST_CASE("a rate that is 0 by way of an infinity has its equilibrium there") {
  for (const char* rate : {"1/(1 + 1/x + 1/x^2)", "exp(-1/x)", "1/(1 + (2/x)^2.5)"}) {
    CAPTURE(rate);
    check_roots(roots_of(std::string("x' = ") + rate + " - x", 0, 5), {0});
  }
}

TEST_CASE("badly conditioned equations get no equilibria from rounding") {
  const Result result = equilibria(ode("par b=1e10; x' = 1 - (b + 1)*x + x^2*y; y' = b*x - x^2*y"),
                                   {.box = {{"x", 0, 2e10}, {"y", 0, 2e10}}});
  check_roots(result, {1});
}

TEST_CASE("a hysteresis loop that is a millionth of the range is not stepped over") {
  // With g = x^2/(1 + x^2), the folds have (x - 0.05) g' = g,
  // that is x^3 - x + 0.1 = 0, and a = (x - 0.05)/g.
  std::vector<Expected> folds;
  for (const int k : {0, 1}) {
    const double x = 2 / std::numbers::sqrt3 *
                     std::cos((std::acos(-0.15 * std::numbers::sqrt3) - 2 * k * std::numbers::pi) / 3);
    folds.push_back({"LP", (x - 0.05) * (1 + x * x) / (x * x)});
  }
  const Result result = branches("par a=1; x' = a*x^2/(1 + x^2) + 0.05 - x", {"a", 0, 3e6}, {{"x", 0, 6e6}});
  check_points(result, folds, 1e-7);
  CHECK(result.branches.size() == 1);
  const Result vast = branches("par a=1; x' = a*x^2/(1 + x^2) + 0.05 - x", {"a", 0, 1e8}, {{"x", 0, 2e8}});
  CHECK((vast.points.size() == 2 || (!vast.complete && !vast.warnings.empty())));
}

TEST_CASE("a closed branch keeps the fold at which it was started") {
  const Result result = branches("par a=1; x' = x*(1 - (x - 3)^2 - a^2)*(1 - x/1e9)", {"a", -2, 2});
  check_points(result, {{"LP", -1}, {"LP", 1}});
}

TEST_CASE("a guard that stands for a limit is dropped, and the result says so") {
  const auto says = [](const Result& result) {
    return std::ranges::any_of(result.search,
                               [](const std::string& note) { return note.starts_with("The guard"); });
  };
  CHECK(says(roots_of("x' = if(abs(x)<1e-6)then(1)else(x/(exp(x)-1)) - 1", -1, 1)));
  // In these units the guard covers the whole of the dynamics, and is part of the model.
  const Result kept = roots_of("x' = if(abs(x)<1e-6)then(1)else(1e9*x/(exp(1e9*x)-1)) - 5e6*x", 0, 1e-5);
  CHECK_FALSE(says(kept));
  check_roots(kept, {2e-7});
}

TEST_CASE("roots are told apart by their own errors, and not by the size of the box") {
  const Result simple = roots_of("x' = x*(x - 1)*(x - 2)*(1 - x/1e12)", 0, 2e12);
  check_roots(simple, {0, 1, 2, 1e12});
  CHECK(simple.complete);
  const Result twofold = roots_of("x' = x*(x^2 - 2*x + 1)*(1 - x/1e12)", 0, 2e12);
  check_roots(twofold, {0, 1, 1e12}, 1e-7);
  CHECK_FALSE(twofold.complete);
  // This one lies outside the box by 1e-15 of its width.
  check_roots(roots_of("x' = (x + 0.001)*(1 - x/1e12)", 0, 2e12), {1e12});
}

TEST_CASE("a root whose equation loses its digits in doubles still has them all") {
  // cosh(x) - 1 = x^2/2 + x^4/24 + ...
  const Result result = roots_of("x' = (cosh(x) - 1)*2e10 - 1", 1e-6, 1e-4);
  check_roots(result, {1e-5 * (1 - 1e-10 / 24)}, 1e-14);
}

TEST_CASE("asinh, atanh and erfc keep their digits at every size") {
  check_roots(roots_of("x' = asinh(-1e12*x) + ln(4e12)", 1, 5), {2});
  check_roots(roots_of("x' = 1e15*atanh(1e-15*x) - 2", 1, 5), {2});
  check_roots(roots_of("x' = erfc(x)/erfc(9) - 1", 1, 12), {9});
}

TEST_CASE("a pole is no equilibrium, in a file or in a callback") {
  check_roots(roots_of("x' = x - 4/x^3", -3, 5), {-std::numbers::sqrt2, std::numbers::sqrt2});
  check_roots(roots_of("x' = 1/(x - 0.7)^2 - 4", 0, 2), {0.2, 1.2});
  const Model callback =
      from_callback({{"x", 0.7 + 1e-13}}, {}, [](auto state, auto /*parameters*/, auto rates) {
        rates[0] = 1 / ((state[0] - 0.7) * (state[0] - 0.7)) - 4;
      });
  check_roots(equilibria(callback, {.box = {{"x", 0, 2}}}), {0.2, 1.2}, 1e-9);
}

TEST_CASE("a branch on an axis begins where the other rate has a value") {
  const Result result = branches("par p=0; x' = x*(sqrt(p) - 2 - x)", {"p", -1, 1}, {{"x", 0, 1}});
  REQUIRE(result.branches.size() == 1);
  const auto [least, most] = std::ranges::minmax(result.branches[0].columns.front().values);
  CHECK(least == near(0, 1e-6));
  CHECK(most == near(1));
}

TEST_CASE("branches and folds that are tiny beside the box are traced") {
  // The threshold branch x = 2 +- sqrt(p) turns at p = 0.
  const Result result =
      branches("par p=0; x' = x*((x - 2)^2 - p)*(1 - x/1e9)", {"p", -1, 1}, {{"x", 0, 2e9}});
  check_points(result, {{"LP", 0}});
  CHECK(result.branches.size() == 3);
  const Result allee = branches("par a=1; x' = x*(x/a - 1)*(1 - x/1e14)", {"a", 1, 5}, {{"x", 0, 2e14}});
  CHECK(allee.complete);
  CHECK(allee.branches.size() == 3);
}

TEST_CASE("branches that run closer together than the tracer's scale are not taken for one") {
  const Result result = branches("par p=0; x' = (x - 1)*(x - 1.00000001)", {"p", 0, 1}, {{"x", 0, 2}});
  CHECK((result.branches.size() == 2 || !result.complete));
}

TEST_CASE("a pitchfork with the least imperfection has a fold and no branch point") {
  for (const auto& [text, imperfection] :
       {std::pair("1e-12", 1e-12), std::pair("1e-15", 1e-15), std::pair("1e-18", 1e-18)}) {
    const Result result =
        branches(std::string("par p=0; x' = p*x - x^3 + ") + text, {"p", -1, 1}, {{"x", -2, 2}});
    check_points(result, {{"LP", 3 * std::cbrt(imperfection * imperfection / 4)}}, 1e-6);
  }
}

TEST_CASE("a continuum of equilibria is named, and gives no special points") {
  const Result result =
      branches("par b=2; s' = -b*s*i; i' = b*s*i - i", {"b", 0.5, 4}, {{"s", 0, 1}, {"i", 0, 1}});
  CHECK(result.points.empty());
  CHECK(warns(result, "not isolated"));
  CHECK_FALSE(result.complete);
}

TEST_CASE("the integrator stops at every jump in time") {
  CHECK(final_x("x' = 1e6*heav(t - 700)*heav(700.000001 - t)", 1e4) == near(1, 1e-6));
  CHECK(final_x("x' = heav(t - 1e6) - x", 1e6 + 1) == near(1 - std::exp(-1.0), 1e-6));
  CHECK(final_x("x' = if(mod(t, 10) < 1e-4)then(1e4)else(0)", 995) == near(100, 1e-6));
  CHECK(final_x("x' = heav(sin(t) - 0.99999999)", 20) == near(6 * std::acos(0.99999999), 1e-6));
  CHECK(final_x("x' = max(0, 1e3 - 1e6*abs(t - 333))", 1e4) == near(1, 1e-6));
}

TEST_CASE("a motion that is caught at a jump ends, and says why") {
  for (const char* text : {"x' = 0.75 - flr(x); init x=1", "x' = 0.5 - heav(x); init x=-0.1"}) {
    const Result result = simulate(ode(text), {.until = 1});
    CHECK(result.status == Status::failed);
    CHECK(warns(result, "caught at a jump"));
  }
}

TEST_CASE("a smooth pulse in time is not stepped over") {
  CHECK(final_x("x' = 1e3*exp(-(1e3*(t - 1234.5))^2)", 1e4) == near(std::sqrt(std::numbers::pi), 1e-6));
  // These lie at the ends of the spans in which pulses are sought.
  CHECK(final_x("x' = 100*exp(-(100*(t - 500))^2)", 1000) == near(std::sqrt(std::numbers::pi), 1e-6));
  CHECK(final_x("x' = (tanh(100*(t - 300)) - tanh(100*(t - 301)))/2", 1e4) == near(1, 1e-6));
}

}  // namespace
}  // namespace arcfold::test
