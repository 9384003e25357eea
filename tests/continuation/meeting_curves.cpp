// Curves of the plane that end on each other or close up, and the regions that they cut out.

#include <functional>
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

/// Checks that a curve keeps to the zeros of a function of its two parameters.
void check_curve(const Branch& curve, const std::function<double(double, double)>& height, double tolerance) {
  for (std::size_t row = 0; row < curve.columns[0].values.size(); ++row) {
    CHECK(std::abs(height(curve.columns[0].values[row], curve.columns[1].values[row])) < tolerance);
  }
}

const Branch& only_boundary(const Result& result, const std::string& kind) {
  REQUIRE(result.boundaries.size() == 1);
  CHECK(result.boundaries.front().kind == kind);
  return result.boundaries.front();
}

const std::vector<Range> square{{"p", -1, 1}, {"q", -1, 1}};

TEST_CASE("a curve along which an equilibrium leaves the box cuts out a region") {
  const Result result = diagram(ode("#: box x=-2:0.5;par p=0,q=0;x'=p+q^2-x"), {.vary = square});
  check_no_doubts(result);
  check_curve(
      only_boundary(result, "boundary"), [](double p, double q) { return p + q * q - 0.5; }, 1e-9);
  CHECK(counts_of(result) == std::multiset<long>{0, 1});
}

TEST_CASE("so does one along which an equilibrium enters a singular point") {
  // With a ratio-dependent response, both species live at x = 1 - a (1 - m), y = x (1 - m) / m.
  const Result result =
      diagram(ode("#: box x=0:2,y=0:9;par a=1,m=0.5;x'=x*(1-x)-a*x*y/(x+y);y'=3*y*(x/(x+y)-m)"),
              {.vary = {{"a", 1, 2.5}, {"m", 0.3, 0.5}}, .cycles = false});
  check_curve(
      only_boundary(result, "boundary"), [](double a, double m) { return 1 - a * (1 - m); }, 1e-5);
  CHECK(counts_of(result) == std::multiset<long>{1, 2});
}

TEST_CASE("so does one along which a cycle leaves the box") {
  const Result result =
      diagram(ode("#: box x=-2:0.8,y=-2:2;par p=0,q=0;g=p+q/3-x^2-y^2;x'=g*x-y;y'=x+g*y"), {.vary = square});
  check_no_doubts(result);
  check_curve(
      only_boundary(result, "cycle_boundary"), [](double p, double q) { return p + q / 3 - 0.64; }, 1e-4);
  REQUIRE(result.regions.size() == 3);
  CHECK(result.regions[1].cycles.size() == 1);
  CHECK(result.regions[2].cycles.empty());
}

TEST_CASE("equilibria that meet on a kink have a curve") {
  const Result result = diagram(ode("#: box x=-9:9;par p=0,q=0;x'=p+q/2-abs(x-q)"), {.vary = square});
  check_no_doubts(result);
  check_curve(
      only_branch(result, "KINK"), [](double p, double q) { return p + q / 2; }, 1e-9);
  CHECK(counts_of(result) == std::multiset<long>{0, 2});
}

TEST_CASE("a curve of which the first lines show nothing is found from two counts that differ") {
  // The eigenvalue is flat outside a small disc, which lies between the lines and around a place that is
  // counted.
  const Result result = diagram(ode("#: box x=-2:2,y=-2:2;par p=0,q=0;h=((p+0.374)^2+(q+0.374)^2)/0.0009;"
                                    "g=2*exp(-h^2)-1-x^2-y^2;x'=g*x-y;y'=x+g*y"),
                                {.vary = square, .cycles = false});
  check_no_doubts(result);
  CHECK(only_branch(result, "H").ends[0].reason == "loop");
  CHECK(result.regions.size() == 2);
}

TEST_CASE("a change that no curve explains is a doubt, and its region is marked") {
  const auto check = [](const std::string& rates, DoubtCode code) {
    const Result result = diagram(ode("#: box x=-3:3,y=-3:3;par p=0,q=0;" + rates),
                                  {.vary = square, .budget = {.effort = 0.1}});
    CHECK(has_doubt(result, code));
    CHECK(std::ranges::any_of(result.regions, &Regime::doubtful));
  };
  // No curve is traced through a double branch point, nor where a jump in a parameter creates two cycles.
  check("x'=(p+q/3)*(x-0.1)-(x-0.1)^3;y'=(p+q/3)*(y-0.1)-(y-0.1)^3", DoubtCode::curve_missed);
  check("g=heav(p+q/3)-0.5-(x^2+y^2-2)^2;x'=g*x-y;y'=x+g*y", DoubtCode::cycle_curve_missed);
}

TEST_CASE("the sliver beside a GH is outlined only where it has two cycles") {
  // The folds of cycles are at p = -q^2 / 4, and the outer cycle has r^2 = q on the Hopf curve.
  const Result result = diagram(
      ode("#: box x=-0.4:0.4,y=-2:2;par p=0,q=0;s=x^2+y^2;g=p+q*s-s^2;x'=g*x-y;y'=x+g*y"), {.vary = square});
  const SpecialPoint point = only_point(result, generalised_hopf);
  const Table ring = point.nested_cycles.value_or(Regime{}).outline.at(0);
  CHECK(std::ranges::max(ring[1].values) > 0.05);
  CHECK(std::ranges::max(ring[1].values) < 0.17);
  for (std::size_t row = 0; row < ring[0].values.size(); ++row) {
    const double p = ring[0].values[row];
    CHECK(std::min(std::abs(p), std::abs(p + std::pow(ring[1].values[row], 2) / 4)) < 1e-7);
  }
}

TEST_CASE("a curve of loops is traced where it runs close beside an invasion") {
  // The saddle of the loop leaves through the prey's equilibrium x = 4.29, where the predator's growth there
  // vanishes.
  const Result result =
      diagram(ode("#: box x=0:30,y=0:30;par "
                  "k=1,m=0.15;f=1.54*x/(1+1.26*x^2);x'=1.33*x*(1-x/4.29)-y*f;y'=y*(k*f-m);init x=0.3,y=0.9"),
              {.vary = {{"k", 0.357, 1.81}, {"m", 0.0585, 0.287}}});
  const Table& loops = only_branch(result, "HOM").columns;
  CHECK(std::ranges::max(column_of(loops, "m")) == near(0.287));
  for (std::size_t row = 0; row < loops[0].values.size(); ++row) {
    const double invasion = loops[1].values[row] * (1 + 1.26 * 4.29 * 4.29) / (1.54 * 4.29);
    CHECK(loops[0].values[row] < invasion);
    CHECK(loops[0].values[row] > 0.99 * invasion);
  }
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
