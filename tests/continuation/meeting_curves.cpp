// Curves of the plane that end on each other or close up, and the regions that they cut out.

#include <set>

#include <doctest/doctest.h>

#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

using enum PointType;

/// How many equilibria that can be reached each region has.
std::multiset<long> counts_of(const Result& result) {
  std::multiset<long> counts;
  for (const Regime& region : result.regions) {
    counts.insert(std::ranges::count(region.equilibria, false, &Equilibrium::unreachable));
  }
  return counts;
}

TEST_CASE("a curve of folds ends on one of transcritical points in an LPBP, and cuts out a region") {
  // The branch a = b^2 - (b - 0.2) x + x^2 turns backward at b = 0.2.
  const Model model = ode("#: box x=0:4;par a=0,b=0;x'=x*(a-b^2+(b-0.2)*x-x^2)");
  const Options plane{.vary = {{"a", -0.5, 2}, {"b", -1, 1.2}}, .cycles = false};
  const Result result = diagram(model, plane);
  check_no_doubts(result);
  CHECK(result.points.size() == 1);
  check_in_plane(result, fold_on_branch_point, 0.04, 0.2, 1e-10);
  CHECK(counts_of(result) == std::multiset<long>{1, 2, 3});
  check_in_plane(
      locate(model.with({{"a", 0.05}, {"b", 0.23}}), {.type = fold_on_branch_point, .free = {"a", "b"}}),
      fold_on_branch_point, 0.04, 0.2, 1e-10);
  const Result again = branches_from(model, result.points.at(0), plane);
  CHECK(std::ranges::max(only_branch(again, "LP").columns[1].values) == 1.2);
  CHECK(std::ranges::min(only_branch(again, "BP").columns[1].values) == -1);
}

TEST_CASE("a pitchfork changes its side in an LPBP, with or without an invariant plane") {
  for (const char* const equations :
       {"x'=(a-b^2)*x+(b-0.3)*x^3-x^5", "#: box y=-3:3;x'=(a-b^2)*y+(b-0.3)*y^3-y^5;y'=x-y"}) {
    CAPTURE(equations);
    const Result result = diagram(ode(std::string("#: box x=-3:3;par a=0,b=0;") + equations),
                                  {.vary = {{"a", -1, 2}, {"b", -1, 1.3}}, .cycles = false});
    check_in_plane(result, fold_on_branch_point, 0.09, 0.3, 1e-9);
    CHECK(result.points_of(cusp).empty());
    CHECK(counts_of(result).contains(5));
  }
}

TEST_CASE("a Bogdanov-Takens point whose a or b vanishes is one DBT") {
  const auto kind_of_point = [](const std::string& force) {
    const Result result = diagram(ode("#: box x=-2:2,y=-2:2;par p=0,q=0;x'=y;y'=" + force),
                                  {.vary = {{"p", -0.3, 0.2}, {"q", -0.2, 0.3}}, .cycles = false});
    CHECK(result.points_of(bogdanov_takens).empty());
    CHECK(result.points_of(cusp).empty());
    check_in_plane(result, degenerate_bogdanov_takens, 0.0, 0.0, 1e-9);
    return only_point(result, degenerate_bogdanov_takens).kind;
  };
  CHECK(kind_of_point("p+q*x+x^3+x*y") == "saddle");
  CHECK(kind_of_point("p+q*y+x^2+x^3*y") == "cusp");
}

TEST_CASE("a Hopf curve that meets an invasion has no GH there") {
  const Result result = diagram(ode("#: box x=-2:2,y=-2:2,z=0:3;par "
                                    "p=0,q=0;g=p-0.1-x^2-y^2-2*z;x'=g*x-y;y'=x+g*y;z'=z*(q-0.2-z+x^2+y^2)"),
                                {.vary = {{"p", -1, 1}, {"q", -1, 1}}, .cycles = false});
  check_no_doubts(result);
  CHECK(result.points.size() == 1);
  check_in_plane(result, zero_hopf, 0.1, 0.2);
}

TEST_CASE("a closed Hopf curve is found wherever it lies") {
  for (unsigned seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Model model = ode("#: box x=-2:2,y=-2:2;par p=0,q=0,a=0,b=0,c=0;h=(p-a)^2+c*(p-a)*(q-b)+(q-b)^2;"
                            "g=0.0004-h-x^2-y^2;x'=g*x-y;y'=x+g*y")
                            .with({{"a", random.between(-0.8, 0.8)},
                                   {"b", random.between(-0.8, 0.8)},
                                   {"c", random.between(-1, 1)}});
    const Result result = diagram(model, {.vary = {{"p", -1, 1}, {"q", -1, 1}}, .cycles = false});
    CHECK(only_branch(result, "H").ends[0].reason == "loop");
    CHECK(result.regions.size() == 2);
  }
}

}  // namespace
}  // namespace arcfold::test
