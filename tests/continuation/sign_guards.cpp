// Kinks that lie on invariant planes, as they do where a file guards against negative populations.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

/// An infection y with this incidence. From above it invades the state x = 1 at b = 2.
Model epidemic(const std::string& infectives) {
  return ode(fmt::format("par b=1;x'=1-x-b*x*{0};y'=b*x*{0}-2*y", infectives));
}

std::string kind_without_infection(const Result& result) {
  const auto found = std::ranges::find_if(result.equilibria,
                                          [](const Equilibrium& each) { return each.state[1].value == 0; });
  REQUIRE(found != result.equilibria.end());
  return found->kind;
}

}  // namespace

TEST_CASE("a guard against negative values changes nothing where none is negative") {
  for (const std::string guarded : {"abs(y)", "max(y,0)", "max(0,y)", "y*heav(y)", "y*(y>0)", "y*sign(y)",
                                    "(if(y>0)then(y)else(0))", "(y-min(y,0))"}) {
    CAPTURE(guarded);
    const std::vector<Range> box{{"x", 0, 2}, {"y", 0, 2}};
    const Result result = diagram(epidemic(guarded), {.vary = {{"b", 0.5, 5}}, .box = box});
    check_points(result, {{"BP", 2, "transcritical"}});
    check_no_doubts(result);
    const Result list = equilibria(epidemic(guarded), {.box = box, .set = {{"b", 3}}});
    CHECK(list.equilibria.size() == 2);
    CHECK(kind_without_infection(list) == "saddle");
  }
}

TEST_CASE("a jump that matters on the plane itself is kept") {
  // The harvest stops with the last of x, so 0 is an equilibrium. The others solve x (1 - x) = 0.16.
  const Result result = equilibria(ode("x'=x*(1-x)-0.16*(x>0)"), {.box = {{"x", 0, 2}}});
  REQUIRE(result.equilibria.size() == 3);
  CHECK(result.equilibria[0].state[0].value == 0);
  CHECK(result.equilibria[1].state[0].value == near(0.2));
}

TEST_CASE("where negative values count, an equilibrium on a kink has the stability that both sides give it") {
  CHECK(kind_without_infection(equilibria(epidemic("abs(y)"))) == "stable node");
  CHECK(kind_without_infection(equilibria(epidemic("abs(y)"), {.set = {{"b", 3}}})) == "nonsmooth");

  // The slopes at 0 are p + 2 and p - 2, and a branch leaves where each of them vanishes.
  const Result result = branches("par p=0;x'=p*x+2*abs(x)-x^3", {"p", -4, 4}, {{"x", -4, 4}});
  check_points(result, {{"KINK", -2}, {"KINK", 2}}, 1e-8);
  CHECK(result.branches.size() == 3);
  CHECK(has_doubt(result, DoubtCode::stability_unknown));
}

}  // namespace arcfold::test
