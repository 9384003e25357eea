// One-parameter diagrams of equilibria, against closed forms.

#include <numbers>

#include "arcfold/record.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

const std::vector<Range> line{{"x", -2, 2}};
const std::vector<Range> plane{{"x", -2, 2}, {"y", -2, 2}};
const std::vector<Range> quadrant{{"x", 0, 2}, {"y", 0, 2}};

TEST_CASE("an Allee effect: the predator invades, oscillates and leaves") {
  const std::string allee = "par d=0.3; x' = x*(1-x)*(x-0.2) - x*y; y' = y*(x-d)";
  const std::vector<Expected> points{
      {"BP", 0.2, "transcritical"}, {"H", 0.6, "supercritical"}, {"BP", 1, "transcritical"}};
  const Result result = branches(allee, {"d", 0.05, 1.2}, quadrant);
  check_points(result, points);
  CHECK(result.complete);
  CHECK(result.branches.size() == 4);
  CHECK(result.points[1].coefficient("omega") == near(std::sqrt(0.6 * 0.16)));
  SUBCASE("with points on the ends of the range and the faces of the box") {
    check_points(branches(allee, {"d", 0.2, 1}, {{"x", 0, 1}, {"y", 0, 0.16}}), points);
  }
  SUBCASE("with no box, and so no proof") {
    const Result unbounded = branches(allee, {"d", 0.05, 1.2});
    check_points(unbounded, points);
    CHECK_FALSE(unbounded.complete);
  }
}

TEST_CASE("group defence, by Holling's fourth response") {
  const double x = 1 - std::sqrt(2.0 / 3);  // The lowest point of the prey's nullcline.
  check_points(branches("par d=0.4; x' = x*(1-x/3) - x*y/(1+x^2); y' = y*(x/(1+x^2) - d)", {"d", 0.1, 0.6},
                        {{"x", 0, 4}, {"y", 0, 5}}),
               {{"H", x / (1 + x * x)}, {"BP", 0.3}, {"LP", 0.5}});
}

TEST_CASE("a singular response at the origin costs nothing elsewhere") {
  SUBCASE("square root") {
    const Result result =
        branches("par s=0.6; x' = x*(1-x) - sqrt(x)*y; y' = y*(sqrt(x) - s)", {"s", 0.1, 1.3}, quadrant);
    check_points(result, {{"H", 1 / std::sqrt(3.0)}, {"BP", 1, "transcritical"}});
    CHECK(result.branches.size() == 3);
    CHECK(result.warnings.empty());
  }
  SUBCASE("ratio-dependent") {
    const Result result = branches("par a=1; x' = x*(1-x) - a*x*y/(x+y); y' = y*(0.8*x/(x+y) - 0.4)",
                                   {"a", 0.2, 2.5}, quadrant);
    check_points(result, {{"H", 1.6}});
    // With u = y/x near the origin, u'/u = (0.8 + a u)/(1 + u) - 1.4. For a > 1.4 a large u grows without
    // bound, while x'/x tends to 1 - a and y'/y to -0.4.
    REQUIRE(result.extinctions.size() == 1);
    CHECK(result.extinctions[0].parameters.at(0).lower == near(1.4, 1e-4));
    CHECK(result.extinctions[0].parameters.at(0).upper == 2.5);
    check_no_doubts(result);
  }
}

TEST_CASE("three competitors in a cycle have a degenerate Hopf point") {
  const Result result =
      branches("par b=1.1; x' = x*(1-x-0.8*y-b*z); y' = y*(1-y-0.8*z-b*x); z' = z*(1-z-0.8*x-b*y)",
               {"b", 0.5, 1.5}, {{"x", 0, 2}, {"y", 0, 2}, {"z", 0, 2}});
  check_points(result, {{"BP", 1}, {"BP", 1}, {"BP", 1}, {"H", 1.2, "degenerate"}});
  CHECK(result.branches.size() == 8);
}

TEST_CASE("an epidemic with a conserved total and a threshold off the invariant planes") {
  const Result result = branches(
      "par b=0.5; n = s+e+i+r; s' = 0.02*(n-s) - b*s*i/n; e' = b*s*i/n - 0.32*e; i' = 0.3*e - 0.22*i;"
      "r' = 0.2*i - 0.02*r; init s=999990, i=10",
      {"b", 0.1, 1});
  check_points(result, {{"BP", 0.32 * 0.22 / 0.3, "transcritical"}});
  CHECK(value_of(result.points[0].state, "s") == near(1e6));
}

TEST_CASE("small and close features are resolved") {
  SUBCASE("an isola") {
    const Result result = branches("par p=0; x' = 1e-10 - (x-0.3)^2 - (p-0.7)^2", {"p", 0, 2}, line);
    check_points(result, {{"LP", 0.69999}, {"LP", 0.70001}});
    CHECK(result.complete);
    CHECK(result.branches.at(0).ends[0].reason == "loop");
  }
  SUBCASE("an isola below the resolution is not denied") {
    const Result result = branches("par p=0; x' = 1e-20 - (x-0.3)^2 - (p-0.7)^2", {"p", 0, 2}, line);
    CHECK((!result.complete || result.branches.size() == 1));
  }
  SUBCASE("imperfect bifurcations") {
    check_points(branches("par p=0; x' = 1e-9 + p*x - x^3", {"p", -1, 1}, line),
                 {{"LP", 3 * std::cbrt(0.25e-18)}});
    check_points(branches("par p=0; x' = -1e-12 + p*x - x^2", {"p", -1, 1}, line),
                 {{"LP", -2e-6}, {"LP", 2e-6}});
    check_points(branches("par p=0; x' = 1e-12 + p*x - x^2", {"p", -1, 1}, line), {});
  }
  SUBCASE("three Hopf points within one step") {
    // The pair crosses at a speed of 1e-6, which costs six digits.
    check_points(
        branches("par p=0; x' = (p-0.3)*((p-0.3)^2 - 1e-6)*x - y - x^3; y' = x", {"p", -1, 1}, plane),
        {{"H", 0.299}, {"H", 0.3}, {"H", 0.301}}, 1e-8);
  }
}

TEST_CASE("a fold on the edge of the region") {
  check_points(branches("par p=0; x' = p - x^2", {"p", 0, 1}, line), {{"LP", 0}});
  check_points(branches("par p=0; x' = p - x^2", {"p", -1, 1}, {{"x", 0, 2}}), {{"LP", 0}});
  check_points(branches("par p=0; x' = p - x^2", {"p", -1, 0}, line), {{"LP", 0}});
}

TEST_CASE("what only resembles a bifurcation is not reported") {
  SUBCASE("an inflection, which is also proved") {
    const Result result = branches("par p=0; x' = p - x^3", {"p", -1, 1}, line);
    check_points(result, {});
    CHECK(result.complete);
  }
  SUBCASE("a pole") {
    const Result result = branches("par p=0; x' = 1/(x-1) - p", {"p", -1, 1}, {{"x", -10, 10}});
    check_points(result, {});
    CHECK(result.branches.size() == 2);
  }
  SUBCASE("a Hopf point of no frequency") {
    check_points(branches("par p=0; x' = y; y' = p + x^2 + x*y", {"p", -1, 1}, plane), {{"LP", 0}});
  }
  SUBCASE("the rounding noise on a branch of double roots") {
    const Result result =
        diagram(ode("par p=0; x' = (x-p)^2"),
                {.vary = {{"p", -1, 1}}, .box = line, .cycles = false, .budget = {.boxes = 500}});
    CHECK(result.points.empty());
    CHECK_FALSE(result.complete);
  }
  SUBCASE("the far end of an asymptote") {
    // Bratu's problem on two points: symmetry breaks where p e^u = 3.
    check_points(branches("par p=0.1; u' = v - 2*u + p*exp(u); v' = u - 2*v + p*exp(v)", {"p", 0, 1}),
                 {{"BP", 3 * std::exp(-3.0), "pitchfork"}, {"LP", std::exp(-1.0)}});
  }
}

TEST_CASE("symmetry: every branch through a double zero eigenvalue, each once") {
  const Result result =
      branches("par p=0; x' = p*x - x^3 - 2*x*y^2; y' = p*y - y^3 - 2*y*x^2", {"p", -1, 1}, plane);
  check_points(result, {{"BP", 0, "degenerate"}});
  CHECK(result.branches.size() == 5);
}

TEST_CASE("a branch turns a sharp corner, and is traced once") {
  const Result corner = branches("par p=0; x' = p - abs(x)", {"p", -1, 1}, line);
  check_points(corner, {{"KINK", 0}});
  CHECK(corner.branches.size() == 1);

  // A chemostat limited by the scarcer of two nutrients. Growth 0.3 needs n = 3/7 or q = 0.3.
  const Result chemostat = branches(
      "par s=1; g = min(n/(1+n), 0.5*q/(0.2+q)); n' = 0.3*(s-n) - x*g; q' = 0.3*(1-q) - 0.5*x*g; x' = "
      "x*(g-0.3)",
      {"s", 0.1, 4}, {{"n", 0, 5}, {"q", 0, 2}, {"x", 0, 5}});
  check_points(chemostat, {{"BP", 3.0 / 7}, {"KINK", 5.0 / 7}, {"KINK", 3.0 / 7 + 1.4}}, 1e-8);
  CHECK(chemostat.branches.size() == 2);
}

TEST_CASE("a collision of two pairs on the imaginary axis is not passed in silence") {
  // A spin of g > 2 holds a particle on a hilltop: the eigenvalues solve z^2 -+ i g z = 1.
  const Result result = branches("par g=1;x'=u;y'=v;u'=x+g*v;v'=y-g*u", {"g", 1, 3});
  REQUIRE(result.doubts.size() == 1);
  CHECK(result.doubts[0].code == DoubtCode::point_missed);
  CHECK(result.doubts[0].parameters[0].lower < 2);
  CHECK(result.doubts[0].parameters[0].upper > 2);
}

TEST_CASE("a Hopf point on a kink has no l1") {
  const Result result = branches("par p=0; x' = p*x - y - x*abs(x); y' = x", {"p", -1, 1}, plane);
  check_points(result, {{"H", 0}});
  CHECK(result.points[0].criticality.empty());
  CHECK(std::isnan(result.points[0].coefficient("l1")));
}

TEST_CASE("a branch that hugs the edge of the equations' domain is listed once") {
  const Result result = branches("par p=1; x' = p - ln(x)", {"p", -40, 3}, {{"x", 0, 30}});
  REQUIRE(result.branches.size() == 1);
  CHECK(column_of(result.branches[0].columns, "x").back() == near(std::exp(3.0)));
}

TEST_CASE("without a box, an angle is searched over a few turns only") {
  const Result result = branches("par p=0.5; x' = y; y' = p - sin(x) - 0.3*y", {"p", 0, 2});
  CHECK(result.points.size() < 12);
  check_points(result, std::vector<Expected>(std::max<std::size_t>(result.points.size(), 1), {"LP", 1}));
  CHECK(result.warnings.empty());
}

TEST_CASE("a sigmoid whose exponential overflows") {
  // At a fold x(1-x) = 1/2000.
  const double x = (1 - std::sqrt(1 - 4.0 / 2000)) / 2;
  const double p = x + std::log((1 - x) / x) / 2000;
  const Result result = branches("par p=0; x' = 1/(1 + exp(-2000*(x-p))) - x", {"p", -0.5, 1.5}, line);
  check_points(result, {{"LP", p}, {"LP", 1 - p}});
  CHECK(result.warnings.empty());
}

TEST_CASE("a branch point at the origin is transcritical at any speed") {
  for (const std::string speed : {"1e-9", "1", "1e3", "7e6", "3e7", "1e12"}) {
    CAPTURE(speed);
    check_points(branches("par p=1, k=" + speed + "; x' = k*x*(p - 0.25 - x - y); y' = k*y*(x - 5)",
                          {"p", 0, 1}, quadrant),
                 {{"BP", 0.25, "transcritical"}});
  }
}

TEST_CASE("without a box, a branch far larger than the attractor of the start is found") {
  // y = 100 or 101 at p = 0, and these meet where p = 1/4. The start falls to the equilibrium near 0.
  check_points(branches("par p=0; y' = (1e-2 - y)*((y-100)*(y-101) + p)", {"p", 0, 1}), {{"LP", 0.25}});
}

TEST_CASE("a slow mode is not a zero eigenvalue") {
  check_points(branches("par p=0; x' = x*(p-x); y' = 1e-9*(x+1-y)", {"p", -0.5, 0.5}, plane),
               {{"BP", 0, "transcritical"}});
  check_points(branches("par p=0; x' = 1e-6*((p-1)*x - y - x^3); y' = 1e-6*x; z' = 1e6*(x-z)", {"p", -2, 2}),
               {{"H", 1}}, 1e-8);
}

TEST_CASE("twenty states: the pitchforks of a bistable medium") {
  std::vector<Expected> expected;
  for (const int k : {1, 2, 3}) {
    expected.push_back({"BP", 4 * 441 * std::pow(std::sin(k * std::numbers::pi / 42), 2), "pitchfork"});
  }
  const Result result = branches(
      "par p=1; u0=0; u21=0; u[1..20]' = 441*(u[j-1] - 2*u[j] + u[j+1]) + p*u[j] - u[j]^3", {"p", 0, 100});
  check_points(result, expected);
  CHECK(result.branches.size() == 4);
}

/// Rosenzweig and MacArthur's model, with a branch point at k = 1 and a supercritical Hopf point at k = 3.
template <class T>
std::array<T, 2> enrichment(const T& x, const T& y, const T& k) {
  return {x * (1 - x / k) - x * y / (1 + x), y * (x / (1 + x) - 0.5)};
}

TEST_CASE("a callback gives the same points, and claims no proof") {
  const Model model = from_callback({{"x", 1.0}, {"y", 1.0}}, {{"k", 2.0}}, [](auto u, auto k, auto rates) {
    std::ranges::copy(enrichment(u[0], u[1], k[0]), rates.begin());
  });
  const Result result =
      diagram(model, {.vary = {{"k", 0.5, 5}}, .box = {{"x", 0, 6}, {"y", 0, 6}}, .cycles = false});
  check_points(result, {{"BP", 1, "transcritical"}, {"H", 3, "supercritical"}}, 1e-8);
  CHECK_FALSE(result.complete);
  CHECK(warns(result, "callback"));
}

TEST_CASE("special points survive a change of units, with any box or none") {
  for (unsigned seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::array unit{random.size(12), random.size(12), random.size(9), random.size(9)};
    const Model model = record([&](Equations& e) {
      const auto [x, y] = e.states({{"x", 0.0}, {"y", 0.0}});
      const auto f = enrichment(x / unit[0], y / unit[1], e.parameter("k", unit[2]) / unit[2]);
      e.rate(x, unit[3] * unit[0] * f[0]);
      e.rate(y, unit[3] * unit[1] * f[1]);
    });
    Options options{.vary = {{"k", 0.5 * unit[2], 5 * unit[2]}}, .nonnegative = true, .cycles = false};
    if (const double room = seed % 3 == 0 ? 6 : 1e12; seed % 3 != 2) {
      options.box = {{"x", 0, room * unit[0]}, {"y", 0, room * unit[1]}};
    }
    const Result result = diagram(model, options);
    check_points(result, {{"BP", unit[2], "transcritical"}, {"H", 3 * unit[2], "supercritical"}});
    CHECK(result.complete == !options.box.empty());
  }
}

TEST_CASE("special points and the sign of l1 survive a nonlinear change of coordinates") {
  for (unsigned seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const double cubic = random.sign();
    const std::array c{random.between(-0.3, 0.3), random.between(-0.3, 0.3), random.between(-1, 1),
                       random.between(-1, 1)};
    const std::array unit{random.size(6), random.size(6), random.size(6)};
    // In the plain coordinates z = +-sqrt(p), and the pair (x, y) crosses where z = 1/2. The model's are
    // u = x + c_0 y^2 + c_2 z, v = y + c_3 z and w = z + c_1 sin(u), each in a unit of its own.
    const Model model = record([&](Equations& e) {
      const auto [u, v, w] = e.states({{"u", 0.0}, {"v", 0.0}, {"w", 0.0}});
      const auto z = w / unit[2] - c[1] * sin(u / unit[0]);
      const auto y = v / unit[1] - c[3] * z;
      const auto x = u / unit[0] - c[0] * y * y - c[2] * z;
      const auto growth = z - 0.5 + cubic * (x * x + y * y);
      const auto dy = x + growth * y;
      const auto dz = e.parameter("p", 0.0) - z * z;
      const auto du = growth * x - y + 2 * c[0] * y * dy + c[2] * dz;
      e.rate(u, unit[0] * du);
      e.rate(v, unit[1] * (dy + c[3] * dz));
      e.rate(w, unit[2] * (dz + c[1] * cos(u / unit[0]) * du));
    });
    Options options{.vary = {{"p", -0.5, 0.8}}, .cycles = false, .budget = {.boxes = 5000}};
    for (std::size_t i = 0; i < 3; ++i) {
      options.box.push_back({model.states()[i], -1.5 * unit.at(i), 1.5 * unit.at(i)});
    }
    const Result result = diagram(model, options);
    check_points(result, {{"LP", 0}, {"H", 0.25, cubic > 0 ? "subcritical" : "supercritical"}});
    CHECK(result.points[1].coefficient("omega") == near(1));
    CHECK(result.branches.size() == 1);
  }
}

TEST_CASE("an observer can stop the run, and what was found is kept") {
  int steps = 0;
  const auto observer = [&](const Progress& progress) {
    return progress.stage != "equilibrium" || ++steps < 5;
  };
  const Result result =
      diagram(ode("par p=0; x' = p - x"), {.vary = {{"p", -1, 1}}, .box = line, .observer = observer});
  CHECK(result.status == Status::interrupted);
  CHECK_FALSE(result.complete);
  CHECK(column_of(result.branches.at(0).columns, "x").size() >= 5);
}

TEST_CASE("a line of equilibria at one parameter value has no folds") {
  const Result result =
      branches("par p=0.5;x'=x*(1-x-p*y);y'=y*(1-y-p*x)", {"p", 0, 2}, {{"x", 0, 2}, {"y", 0, 2}});
  check_points(result, {{"BP", 1}, {"BP", 1}, {"BP", 1}}, 1e-8);
}

TEST_CASE("a change of stability is never passed over in silence") {
  // The folds, at p = -0.002 and 0.002, are a hundred-millionth of the box apart.
  const std::string model = "par p=0.5;x'=(1e5+p-x)*(x-1e5)-1e-6";
  const Result coarse = branches(model, {"p", -1, 1}, {{"x", 0, 2e5}});
  CHECK((warns(coarse, "no special point could be located") || warns(coarse, "stops at p = 0.00")));
  CHECK(coarse.points_of(PointType::branch_point).empty());
  check_points(branches(model, {"p", -0.01, 0.01}, {{"x", 99999.98, 100000.02}}),
               {{"LP", -0.002}, {"LP", 0.002}}, 1e-6);
}

TEST_CASE("a quotient is continued through zero in the varied parameter") {
  const Result result = trace_branch(ode("par a=0;x'=(1-exp(-2*a))/a-x"), {.vary = {{"a", 0, 1}}});
  CHECK(column_of(result.branches.at(0).columns, "x").front() == near(2));
}

TEST_CASE("a conserved total follows a varied parameter that sets it, unless it is given") {
  // s + i = n, and the infection persists for n > 1/2.
  const Model model = ode("par n=1; s' = i - 2*s*i; i' = 2*s*i - i; s(0) = n - 0.01; i(0) = 0.01");
  Options options{.vary = {{"n", 0.1, 2}}, .box = {{"s", 0, 3}, {"i", 0, 3}}, .cycles = false};
  check_points(diagram(model, options), {{"BP", 0.5, "transcritical"}});
  options.set = {{"total_s", 1}};
  check_points(diagram(model, options), {});
  options.set = {};
  options.from = {{{"s", 0.99}}};
  check_points(diagram(model, options), {});
}

TEST_CASE("a weight of a conserved total cannot be varied, but a leak that is set to zero can") {
  CHECK_THROWS_WITH_AS(branches("par v=2; x' = (y - x)/v; y' = x - y; init x=1", {"v", 1, 3}, quadrant),
                       doctest::Contains("weights"), std::invalid_argument);
  CHECK(branches("par v=0; x' = y - x + v*(1 - x); y' = x - y", {"v", 1, 3}, quadrant).branches.size() == 1);
}

TEST_CASE("a cusp of the branches is not called transcritical") {
  for (const double size : {1.0, 1.3, 2.0, 3.0}) {
    CAPTURE(size);
    check_points(branches("par p=0; x' = p^3 - x^2", {"p", -1, size}, {{"x", -size, size}}),
                 {{"BP", 0, "degenerate"}}, 1e-6);
  }
}

}  // namespace
}  // namespace arcfold::test
