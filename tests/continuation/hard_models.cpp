#include <cmath>
#include <numbers>

#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

constexpr double pi = std::numbers::pi;

bool notes(const Result& result, const std::string& phrase) {
  return std::ranges::any_of(result.search,
                             [&](const std::string& text) { return text.find(phrase) != std::string::npos; });
}

TEST_CASE("a Hopf point that sits on a 0/0 has the coefficient of the limit") {
  // With g = 1 + k x^2 + ..., the cubic term -(1 - g) x gives l1 = 3k/4.
  for (const auto& [g, k] : {std::pair{"sin(x)/x", -1.0 / 6},
                             {"2*(1-cos(x))/x^2", -1.0 / 12},
                             {"tan(x)/x", 1.0 / 3},
                             {"if(abs(x)<1e-6)then(1)else(x/sinh(x))", -1.0 / 6},
                             {"if(x==0)then(1)else(atan(x)/x)", -1.0 / 3},
                             {"if(abs(x/2)>1e-5)then(x/(exp(x)-1))else(1-x/2)+x/2", 1.0 / 12}}) {
    INFO(std::string(g));
    const Result result = branches(std::string("par p=0;x'=p*x-y+x*(") + g + "-1);y'=x+p*y", {"p", -0.1, 0.1},
                                   {{"x", -1, 1}, {"y", -1, 1}});
    check_points(result, {{"H", 0}});
    CHECK(result.complete);
    CHECK(value_of(result.points.front().coefficients, "l1") == near(3 * k / 4));
  }
}

TEST_CASE("a conditional that is more than a guard stays") {
  const auto rate = [](const std::string& formula, double x) {
    return ode("x'=" + formula).rates(std::array{x})[0];
  };
  CHECK(rate("if(abs(x)<1e-6)then(0)else(sin(x)/x)", 1e-7) == 0);
  CHECK(rate("if(abs(x)<0.5)then(1)else(sin(x)/x)", 0.4) == 1);
  CHECK(rate("if(abs(x)<1e-6)then(0)else(x)", 1e-7) == 0);
}

TEST_CASE("a branch passes through the 0/0 of a Goldman-Hodgkin-Katz flux") {
  const Result result = equilibria(ode("v'=-1-v*(2-3*exp(-v))/(1-exp(-v))"), {.box = {{"v", -5, 5}}});
  REQUIRE(result.equilibria.size() == 1);
  CHECK(result.complete);
  CHECK(result.equilibria[0].state[0].value == near(0));
  CHECK(result.equilibria[0].eigenvalues[0].real() == near(-2.5));
}

TEST_CASE("an isola far smaller than the proof's resolution is traced") {
  const Result result =
      branches("par p=0;x'=1e-16-(x-0.3)^2-(p-0.6)^2;y'=x-y", {"p", 0, 1}, {{"x", -1, 1}, {"y", -1, 1}});
  check_points(result, {{"LP", 0.6 - 1e-8}, {"LP", 0.6 + 1e-8}}, 1e-14);
  CHECK(result.branches.size() == 1);
  check_points(branches("par p=0;x'=(1-x)*((x-0.3)^2+(p-0.6)^2-1e-16)", {"p", 0, 1}),
               {{"LP", 0.6 - 1e-8}, {"LP", 0.6 + 1e-8}}, 1e-14);
}

TEST_CASE("an isola that double precision cannot trace is named in a warning") {
  for (const std::string square : {"1e-24", "1e-30"}) {
    CHECK(warns(branches("par p=0;x'=" + square + "-(x-0.3)^2-(p-0.6)^2", {"p", 0, 1}, {{"x", -1, 1}}),
                "p = 0.6, x = 0.3"));
  }
}

TEST_CASE("a rate that never vanishes proves that there is no equilibrium") {
  const Result result = branches("par c=1;r'=r*(c-r^2);theta'=1+r^2", {"c", -1, 1});
  check_points(result, {});
  CHECK(result.complete);
  CHECK(result.branches.empty());
  CHECK(notes(result, "rate of theta is never zero"));
}

TEST_CASE("what keeps equilibria from being isolated is named") {
  CHECK(
      warns(branches("par p=0;x'=p*x-x^3;count'=x^2", {"p", -1, 1}), "no rate changes smoothly with count;"));
  CHECK(warns(branches("par w=0;x'=w+sin(y-x);y'=1+sin(x-y);z'=cos(x-y)-z", {"w", 0, 3}),
              "when x and y shift together"));
  CHECK(branches("par w=0;x'=w+sin(y-x);y'=1e-9*(x-2*y)", {"w", -0.5, 0.5}).warnings.empty());
}

TEST_CASE("the equilibria of an angle are listed for one turn") {
  const Model pendulum = ode("par torque=0.5;x'=y;y'=torque-sin(x)-y");
  const Result census = equilibria(pendulum, {});
  REQUIRE(census.equilibria.size() == 2);
  CHECK(census.equilibria[0].state[0].value == near(pi / 6));
  CHECK(census.equilibria[1].state[0].value == near(5 * pi / 6));

  const Result winding = diagram(pendulum, {.vary = {{"torque", -2, 2}}, .cycles = false});
  check_points(winding, {{"LP", -1}, {"LP", -1}, {"LP", 1}, {"LP", 1}});
  CHECK(winding.branches.size() == 1);
  CHECK(winding.warnings.empty());

  // A spring makes the turns differ: sin x = x/10 has seven roots.
  CHECK(equilibria(ode("x'=sin(x)-x/10"), {}).equilibria.size() == 7);
}

TEST_CASE("a loop through a saddle and a singular origin is heteroclinic") {
  const Result result = diagram(ode("par c=0.5;x'=x*(1-x)-sqrt(x)*y;y'=y*(sqrt(x)-c)"),
                                {.vary = {{"c", 0.4, 0.9}}, .box = {{"x", 0, 2}, {"y", 0, 2}}});
  REQUIRE(result.points.size() == 2);
  CHECK(result.points[0].kind == "heteroclinic");
  CHECK(result.points[1].parameter("c") == near(1 / std::sqrt(3.0)));
}

TEST_CASE("hard models with closed forms") {
  // A switch in moles per litre.
  check_points(branches("par v=1e-9;x'=v*x^2/(1e-18+x^2)-x/2", {"v", 1e-10, 5e-9}), {{"LP", 1e-9}});
  // A branch that ends in a logarithm's singularity.
  check_points(branches("par p=1;x'=p-x*ln(x);init x=1", {"p", -1, 1}), {{"LP", -std::exp(-1.0)}});
  // Two folds 8e-13 apart.
  const double fold = 2 * std::pow(1e-8 / 3, 1.5);
  check_points(branches("par p=0;x'=p+1e-8*(x-1)-(x-1)^3", {"p", -1, 1}, {{"x", -2, 3}}),
               {{"LP", -fold}, {"LP", fold}}, 1e-6);
  // A chemostat with inhibition: washout where the growth at s = 1 is d, and a fold at its maximum.
  check_points(branches("par d=0.5;mu=s/(0.1+s+s^2);s'=d*(1-s)-x*mu;x'=x*(mu-d)", {"d", 0.1, 0.8},
                        {{"s", 0, 1}, {"x", 0, 1}}),
               {{"BP", 1 / 2.1}, {"LP", 1 / (1 + 2 * std::sqrt(0.1))}});
}

}  // namespace
}  // namespace arcfold::test
