// Homoclinic and heteroclinic orbits, and the cycles that go round a cylinder.

#include <doctest/doctest.h>

#include "continuation/cycles/connection_curve.hpp"
#include "support/constants.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

using enum PointType;

/// Where m = 0, the curve y^2 = x^2 (1 - x) is a loop to the origin, whose eigenvalues are then a + 1 and a
/// - 1. The last term vanishes on that curve, and keeps a = 0 from being a centre.
Model exact_loop(const std::string& definitions, const std::string& more = "") {
  return ode("#: box x=-0.5:1.5,y=-1:1;" + definitions +
             ";x'=a*x*(1-x)+y+m*x*(2-3*x);y'=(x+a*y)*(1-1.5*x)-2*m*y+y*(x^2*(1-x)-y^2)/2;" + more);
}

/// The fronts of Nagumo's equation travel at c = (1 - 2 a) / sqrt(2).
Model front() { return ode("par c=0.2,a=0.2;u'=v;v'=c*v-u*(1-u)*(u-a)"); }

Model pendulum() { return ode("par i=0.8,a=0.5;x'=y;y'=i-a*y-sin(x)"); }

TEST_CASE("a homoclinic orbit is located to nine digits, with its saddle quantity and its orbit") {
  const Result result = diagram(exact_loop("par p=0.3;a=-0.3;m=p-0.25"), {.vary = {{"p", 0.1, 0.4}}});
  check_no_doubts(result);
  const SpecialPoint loop = only_point(result, infinite_period);
  CHECK(loop.kind == "homoclinic");
  CHECK(loop.parameter("p") == near(0.25, 1e-9));
  CHECK(loop.coefficient("saddle_quantity") == near(-0.6, 1e-8));
  const Table orbit = loop.cycle.value_or(Cycle{}).orbit;
  CHECK(std::ranges::max(column_of(orbit, "x")) == near(1.0, 1e-3));
  for (std::size_t row = 0; row < orbit[0].values.size(); ++row) {
    const double x = column_of(orbit, "x")[row];
    CHECK(std::abs(std::pow(column_of(orbit, "y")[row], 2) - x * x * (1 - x)) < 1e-7);
  }
}

TEST_CASE("the separatrices lead to a loop from far away") {
  const Model model = exact_loop("par p=0.3;a=-0.3;m=p-0.25");
  const Options options{.vary = {{"p", 0.1, 0.4}}};
  const Problem problem(model, options, options.vary);
  for (const double p : {0.23, 0.27}) {
    const auto loops = connections_between(problem, {Eigen::Vector3d(0.0, 0.0, p)}, infinite_period);
    REQUIRE(loops.size() == 1);
    CHECK(loops[0].sample.u[0] == near(0.25, 1e-9));
  }
}

TEST_CASE("loops in three dimensions agree with shooting") {
  // Both values come from bisection on the side to which SciPy's DOP853 takes the separatrix.
  const Result lorenz =
      diagram(ode("par r=20;x'=10*(y-x);y'=r*x-y-x*z;z'=x*y-8*z/3"),
              {.vary = {{"r", 10, 26}}, .box = {{"x", -30, 30}, {"y", -30, 30}, {"z", -1, 60}}});
  REQUIRE(lorenz.points_of(infinite_period).size() == 2);
  CHECK(lorenz.points_of(infinite_period)[0].parameter("r") == near(13.92655740753, 1e-9));

  // Here the saddle is a saddle-focus, and the family winds toward its loop without end.
  Options options{.vary = {{"c", 1, 8}}, .box = {{"x", -10, 15}, {"y", -20, 20}, {"z", -30, 30}}};
  options.budget.switching_depth = 0;
  const Result winding = diagram(ode("par c=3;x'=y;y'=z;z'=-z-2*y+c*x-x^2"), options);
  check_no_doubts(winding);
  const auto from_hopf = std::ranges::find_if(winding.branches, [](const Branch& branch) {
    return branch.kind == "cycle" && std::ranges::count(branch.ends, "H", &BranchEnd::reason) == 1;
  });
  REQUIRE(from_hopf != winding.branches.end());
  CHECK(std::ranges::count(from_hopf->ends, "HOM", &BranchEnd::reason) == 1);
  const auto loop = std::ranges::find(from_hopf->marks, infinite_period,
                                      [&](const Mark& mark) { return winding.points[mark.point].type; });
  REQUIRE(loop != from_hopf->marks.end());
  CHECK(winding.points[loop->point].parameter("c") == near(5.45454272796, 1e-9));
}

TEST_CASE("a loop of saddles on the faces is located") {
  // With h = x y (1 - x - y), the cycles lie on h = p - 0.1, and the loop is the triangle h = 0.
  const Result result = diagram(ode("#: box x=0:2,y=0:2;par p=0.12;h=x*y*(1-x-y);k=10*(p-0.1-h)*(1-2*x-y);"
                                    "x'=x*(1-x-2*y+k*y);y'=y*(2*x+y-1)"),
                                {.vary = {{"p", 0.08, 0.13}}});
  const SpecialPoint loop = only_point(result, infinite_period);
  CHECK(loop.kind == "heteroclinic");
  CHECK(loop.parameter("p") == near(0.1, 1e-9));
}

TEST_CASE("a period that grows without a loop is no HOM point") {
  // Both axes are invariant, and the orbit from (4, 0) never reaches x = 0. So there is no loop, although the
  // prey recovers ever more slowly.
  const Model model =
      ode("#: box x=0:30,y=0:30;par d=0.1;x'=1.3*x*(1-x/4)*x/(x+0.03)-0.67*x*y;y'=0.61*x*y-d*y;init x=1,y=1");
  const Result result = diagram(model, {.vary = {{"d", 0.04, 0.5}}});
  CHECK(result.points_of(infinite_period).empty());
  CHECK(std::ranges::max(column_of(only_branch(result, "cycle").columns, "period")) > 1e4);
  // Orbits are bounded, so the unstable cycle here has a stable one around it. Its predator falls below
  // 1e-308.
  const Cycle deep = cycles(model.with({{"d", 0.22}})).cycles.at(1);
  CHECK(deep.stable);
  CHECK(value_of(deep.min, "y") == 0);
}

TEST_CASE("a curve of loops has its neutral saddle, and goes on from there") {
  const Model model = exact_loop("par p=0,q=0;a=p-0.1;m=q-0.2*p-p^2");
  const Options plane{.vary = {{"p", -0.2, 0.3}, {"q", -0.1, 0.2}}};
  const Result result = diagram(model, plane);
  check_in_plane(result, neutral_saddle, 0.1, 0.03, 1e-9);
  const Result again = branches_from(model, only_point(result, neutral_saddle), plane);
  for (const Result* const each : {&result, &again}) {
    const Table& curve = only_branch(*each, "HOM").columns;
    CHECK(std::abs(curve[0].values.back() - curve[0].values.front()) == near(0.5));
    for (std::size_t row = 0; row < curve[0].values.size(); ++row) {
      const double p = curve[0].values[row];
      CHECK(std::abs(curve[1].values[row] - 0.2 * p - p * p) < 1e-8);
      CHECK(std::abs(column_of(curve, "saddle_quantity")[row] - 2 * (p - 0.1)) < 1e-7);
    }
  }
}

TEST_CASE("a double leading eigenvalue on a curve of loops is found, on either side") {
  // The further eigenvalues solve z^2 + z + p = 0, or z^2 - z + p = 0. They lead, and are double at p = 1
  // / 4.
  for (const auto& [damping, type] : {std::pair("-w", double_stable), {"+w", double_unstable}}) {
    const Model model = exact_loop("par p=0.22,q=0;a=-0.3;m=q-0.2*p",
                                   std::string("#: box z=-9:9,w=-9:9;z'=w;w'=x^2-p*z") + damping);
    check_in_plane(diagram(model, {.vary = {{"p", 0.2, 0.3}, {"q", 0.02, 0.12}}}), type, 0.25, 0.05);
  }
}

TEST_CASE("the speed of a travelling front is located, and followed in a second parameter") {
  const Result located = locate(front(), {.type = connection, .free = {"c"}});
  const SpecialPoint point = only_point(located, connection);
  CHECK(point.parameter("c") == near(0.6 / std::numbers::sqrt2, 1e-10));
  const Result followed = branches_from(front(), point, {.vary = {{"a", 0.05, 0.45}, {"c", 0, 1}}});
  check_no_doubts(followed);
  const Table& curve = only_branch(followed, "HET").columns;
  CHECK(std::abs(curve[0].values.back() - curve[0].values.front()) == near(0.4));
  for (std::size_t row = 0; row < curve[0].values.size(); ++row) {
    CHECK(curve[1].values[row] == near((1 - 2 * curve[0].values[row]) / std::numbers::sqrt2, 1e-7));
  }
  CHECK_THROWS_AS((void)branches_from(front(), point, {.vary = {{"c", 0, 1}}}), std::invalid_argument);
}

TEST_CASE("a rotation on a circle is a cycle, and ends on the fold") {
  // Adler's equation has the period 2 pi / sqrt(w^2 - 1).
  const Result result = diagram(ode("par w=1.5;x'=w-sin(x)"), {.vary = {{"w", 0.5, 2}}});
  check_no_doubts(result);
  CHECK(only_point(result, infinite_period).kind == "snic");
  CHECK(only_point(result, infinite_period).parameter("w") == near(1.0, 1e-9));
  const Table& family = only_branch(result, "cycle").columns;
  for (std::size_t row = 0; row < family[0].values.size(); ++row) {
    if (const double w = family[0].values[row]; w > 1.001) {
      CHECK(column_of(family, "period")[row] == near(2 * pi / std::sqrt(w * w - 1), 1e-7));
    }
  }
}

TEST_CASE("a pendulum's rotations end in a loop, which becomes a saddle-node loop at a strong damping") {
  // The values come from matching the two separatrices as solutions of dy/dx, with SciPy.
  const Result line = diagram(pendulum(), {.vary = {{"i", 0.1, 1.5}}});
  check_no_doubts(line);
  CHECK(only_point(line, infinite_period).parameter("i") == near(0.597383200311, 1e-9));
  // The divergence is -a throughout.
  const Cycle rotation = cycles(pendulum()).cycles.at(0);
  CHECK(rotation.multiplier == near(std::exp(-0.5 * rotation.period), 1e-8));
  const Result plane = diagram(pendulum(), {.vary = {{"i", 0.1, 1.5}, {"a", 0.3, 1.6}}});
  check_in_plane(plane, noncentral_loop, 1.0, 1.1930459188, 1e-6);
}

}  // namespace
}  // namespace arcfold::test
