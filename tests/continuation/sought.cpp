// A result says which cycles were sought, and whether a region's equilibria are all that there are.

#include <algorithm>
#include <cmath>

#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

/// r' = a r + b r^3, so there is a cycle of radius sqrt(-a/b) if ab < 0. It is stable if b < 0.
constexpr const char* planar = "par a=-0.5, b=1; x' = a*x - y + b*x*(x^2+y^2); y' = x + a*y + b*y*(x^2+y^2)";

Model spatial() { return ode(planar + std::string("; z' = x^2 - z")); }

}  // namespace

TEST_CASE("with three states, only families vouch for the unstable cycles") {
  CHECK(cycles(ode(planar)).cycles_sought == CyclesSought::all);
  CHECK(cycles(spatial()).cycles_sought == CyclesSought::stable);
  const Result families = cycles(spatial(), {.vary = {{"a", -1, 1}}});
  CHECK(families.cycles_sought == CyclesSought::all);
  CHECK(families.cycles.size() == 1);
  // Here the equilibrium is a node, and the range holds no Hopf point, so no family is found to vouch for the
  // search.
  CHECK(cycles(ode("par a=-0.5;x'=a*x+y^2;y'=-y+z^2;z'=x^2-2*z"), {.vary = {{"a", -0.9, -0.2}}})
            .cycles_sought == CyclesSought::stable);
}

TEST_CASE("cycles that were left out, or cut short, were not sought") {
  const std::vector<Range> vary{{"a", -1, 1}};
  CHECK(diagram(spatial(), {.vary = vary}).cycles_sought == CyclesSought::all);
  CHECK(diagram(spatial(), {.vary = vary, .cycles = false}).cycles_sought == CyclesSought::none);
  CHECK(diagram(spatial(), {.vary = vary, .budget = {.cycle_states = 2}}).cycles_sought ==
        CyclesSought::none);
  const Observer stop = [](const Progress&) { return false; };
  CHECK(diagram(spatial(), {.vary = vary, .observer = stop}).cycles_sought == CyclesSought::none);
  CHECK(cycles(spatial(), {.observer = stop}).cycles_sought == CyclesSought::none);
}

TEST_CASE("regions with three states hold the unstable cycles of a subcritical Hopf curve") {
  for (const std::vector<Range>& vary :
       {std::vector<Range>{{"a", -1, 1}, {"b", 0.5, 1}}, std::vector<Range>{{"b", 0.5, 1}, {"a", -1, 1}}}) {
    const Result plane = diagram(spatial(), {.vary = vary});
    REQUIRE(plane.regions.size() == 2);
    for (const Regime& region : plane.regions) {
      const double square = -value_of(region.parameters, "a") / value_of(region.parameters, "b");
      CHECK(region.cycles_sought == CyclesSought::all);
      REQUIRE(region.cycles.size() == (square > 0 ? 1 : 0));
      for (const Cycle& cycle : region.cycles) {
        CHECK_FALSE(cycle.stable);
        CHECK(value_of(cycle.max, "x") == near(std::sqrt(square), 1e-8));
      }
    }
  }
}

TEST_CASE("a region says what its own search covered") {
  // No Hopf curve crosses this rectangle, so nothing leads to its unstable cycles.
  const std::vector<Range> vary{{"a", -1, -0.5}, {"b", 0.5, 1}};
  const Regime open = diagram(spatial(), {.vary = vary}).regions.at(0);
  CHECK(open.cycles_sought == CyclesSought::stable);
  CHECK_FALSE(open.complete);
  const Regime boxed =
      diagram(ode(planar), {.vary = vary, .box = {{"x", -2, 2}, {"y", -2, 2}}, .cycles = false})
          .regions.at(0);
  CHECK(boxed.cycles_sought == CyclesSought::none);
  CHECK(boxed.complete);
}

}  // namespace arcfold::test
