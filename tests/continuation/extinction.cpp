// Who survives: singular points, falls through zero, invasion rates and permanence, against closed forms.

#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

using Names = std::vector<std::string>;

/// Near the origin y/x tends to 1 + m/s, and x'/x to -m. So every positive orbit there dies out.
Model leslie_gower() {
  return ode(
      "par m=0.1,k=1,a=0.3,s=0.1;x'=x*(1-x)*(x-m)/(1+k*y)-a*x*y;y'=s*y*(1-y/x);#: box x=0:1.2,y=0:1.2");
}

/// Near the origin u = y/x has u'/u = (delta + s u)/(1 + u) - 1 - delta r. A large u grows, and both
/// populations then fall, exactly if s > 1 + delta r.
Model ratio_dependent() {
  return ode("par s=1.6,delta=0.5,r=0.5;x'=x*(1-x)-s*x*y/(x+y);y'=delta*y*(x/(x+y)-r);#: box x=0:1.2,y=0:1");
}

Extinction only_extinction(const Result& result) {
  REQUIRE(result.extinctions.size() == 1);
  return result.extinctions.front();
}

}  // namespace

TEST_CASE("the origin of a Leslie-Gower model with an Allee effect attracts all that is near it") {
  const Result result = cycles(leslie_gower());
  const Extinction origin = only_extinction(result);
  CHECK(origin.kind == "singular point");
  CHECK(origin.lost == Names{"x", "y"});
  CHECK(origin.stability == Stability::stable);
  CHECK(result.outcome == "coexistence or extinction");
  CHECK(result.permanent == false);
  check_no_doubts(result);
  // Coexistence needs (1 - x)(x - m) = a x (1 + k x), which has no root for k > 2.
  CHECK(cycles(leslie_gower(), {.set = {{"k", 2.1}}}).outcome == "extinction");

  const Result run = simulate(leslie_gower(), {.until = 400}, {.from = {{{"x", 0.05}, {"y", 0.5}}}});
  CHECK(run.status == Status::finished);
  CHECK(only_extinction(run).lost == Names{"x", "y"});
  CHECK(column_of(run.columns, "y").back() / column_of(run.columns, "x").back() == near(2, 1e-6));
}

TEST_CASE("the origin of a ratio-dependent model attracts from s = 1 + delta r on") {
  CHECK(only_extinction(equilibria(ratio_dependent(), {.set = {{"s", 1.24}}})).attracts == false);
  const Extinction origin = only_extinction(equilibria(ratio_dependent(), {.set = {{"s", 1.26}}}));
  CHECK(origin.attracts == true);
  CHECK(origin.stability != Stability::stable);

  const Result plane =
      diagram(ratio_dependent(), {.vary = {{"s", 0.9, 1.5}, {"r", 0.5, 0.9}}, .cycles = false});
  const auto border = std::ranges::find(plane.boundaries, "extinction_boundary", &Branch::kind);
  REQUIRE(border != plane.boundaries.end());
  for (std::size_t row = 0; const double s : column_of(border->columns, "s")) {
    CHECK(s == near(1 + 0.5 * column_of(border->columns, "r")[row++], 1e-6));
  }
  CHECK(plane.points_of(PointType::degenerate_bogdanov_takens).empty());
  CHECK(plane.regions.size() >= 2);
  for (const Regime& region : plane.regions) {
    const bool attracts = value_of(region.parameters, "s") > 1 + 0.5 * value_of(region.parameters, "r");
    CHECK(region.outcome == (attracts ? "coexistence or extinction" : "coexistence"));
  }
}

TEST_CASE("the origin attracts a ratio-dependent pair whose own predator dies more slowly") {
  // Where y is far above x, these fall at the rates a - 1 and 0.2, and z falls at 0.02.
  const Model model =
      ode("par a=2;x'=x*(1-x)-a*x*y/(x+y);y'=0.5*x*y/(x+y)-0.2*y-y*z;z'=z*(y-0.02);"
          "#: box x=0:2,y=0:2,z=0:2");
  CHECK(only_extinction(equilibria(model)).attracts == true);
  CHECK(only_extinction(equilibria(model, {.set = {{"a", 0.8}}})).attracts == false);
}

TEST_CASE("a herd is eaten up in a finite time") {
  // 2 sqrt(x) falls by the integral of y = exp(-s t).
  const Result run = simulate(ode("par s=0.3;x'=-sqrt(x)*y;y'=-s*y;init x=0.25,y=1"), {.until = 10});
  CHECK(run.status == Status::finished);
  CHECK(only_extinction(run).kind == "finite time");
  CHECK(only_extinction(run).time.value_or(0) == near(-std::log(1 - 0.3) / 0.3, 1e-5));
  CHECK(column_of(run.columns, "x").back() == 0);
  CHECK(column_of(run.columns, "y").back() == near(std::exp(-3.0), 1e-8));
}

TEST_CASE("a constant harvest takes a population through zero") {
  const Model model = ode("par h=0.5;x'=x*(1-x)-h;init x=1;#: box x=0:2");
  // With w^2 = h - 1/4, the time from 1 to 0 is 2 atan(1/(2 w))/w, which is pi here.
  const Result run = simulate(model, {.until = 50});
  CHECK(run.status == Status::finished);
  CHECK(only_extinction(run).kind == "through zero");
  CHECK(only_extinction(run).time.value_or(0) == near(std::acos(-1.0), 1e-8));
  CHECK(column_of(run.columns, "x").back() == 0);
  CHECK(equilibria(model).outcome == "extinction");
  CHECK(equilibria(model, {.set = {{"h", 0.2}}}).outcome == "persistence or extinction");
}

TEST_CASE("a predator invades at its growth rate per head, and then the system is permanent") {
  const Model model = ode("par k=3,d=0.4;x'=x*(1-x/k)-x*y/(1+x);y'=y*(x/(1+x)-d);#: box x=0:10,y=0:10");
  for (const double k : {0.5, 1.5, 3.0}) {
    CAPTURE(k);
    const Result result = cycles(model, {.set = {{"k", k}}});
    const auto alone = std::ranges::find_if(result.equilibria, [](const Equilibrium& each) {
      return each.state[0].value > 0 && each.state[1].value == 0;
    });
    REQUIRE(alone != result.equilibria.end());
    CHECK(value_of(alone->invasion, "y") == near(k / (1 + k) - 0.4));
    // The predator invades at k = 2/3, and the Hopf point is at k = 7/3.
    CHECK(result.permanent == (k > 2.0 / 3));
    CHECK(result.outcome ==
          (k < 2.0 / 3 ? "x alone" : (k < 7.0 / 3 ? "coexistence" : "coexistence, oscillating")));
  }
}

TEST_CASE("on a cycle the invasion rate is a mean over the period") {
  // The mean of x/(1 + x) is d on any cycle of x and y, since the mean of y'/y is 0.
  const Result result =
      cycles(ode("par k=3,d=0.4;x'=x*(1-x/k)-x*y/(1+x);y'=y*(x/(1+x)-d);z'=z*(x/(1+x)-0.7);"
                 "init x=1,y=1,z=0.1;#: box x=0:10,y=0:10,z=0:1"));
  REQUIRE(result.cycles.size() == 1);
  CHECK(value_of(result.cycles[0].invasion, "z") == near(0.4 - 0.7, 1e-7));
  CHECK(result.permanent == false);
}

TEST_CASE("three competitors in a ring are permanent while the loop between them repels") {
  // The loop attracts if each saddle contracts more than it expands: b - 1 > 1 - a.
  const Model model =
      ode("par a=0.6,b=1;x'=x*(1-x-a*y-b*z);y'=y*(1-b*x-y-a*z);z'=z*(1-a*x-b*y-z);"
          "init x=0.3,y=0.2,z=0.1;#: box x=0:2,y=0:2,z=0:2");
  CHECK(equilibria(model, {.set = {{"b", 1.35}}}).permanent == true);
  CHECK(equilibria(model, {.set = {{"b", 1.45}}}).permanent == false);
}

}  // namespace arcfold::test
