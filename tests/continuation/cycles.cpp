#include <cmath>
#include <numbers>

#include <doctest/doctest.h>

#include "arcfold/record.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

constexpr double pi = std::numbers::pi;

/// A planar model in which r' = r g(r^2) and theta' = omega. `rate` is g, as a formula in s = r^2.
std::string radial(const std::string& rate, const std::string& omega = "1") {
  return "s = x^2 + y^2; g = " + rate + "; w = " + omega + "; x' = g*x - w*y; y' = w*x + g*y;";
}

std::vector<Range> square(double half) { return {{"x", -half, half}, {"y", -half, half}}; }

std::vector<Branch> families(const Result& result) {
  std::vector<Branch> found = result.branches;
  std::erase_if(found, [](const Branch& branch) { return branch.kind != "cycle"; });
  return found;
}

/// The first point of a cycle's orbit, as a start state.
std::vector<Assignment> start_of(const Cycle& cycle) {
  std::vector<Assignment> start;
  for (std::size_t i = 1; i < cycle.orbit.size(); ++i) {
    start.push_back({cycle.orbit[i].name, cycle.orbit[i].values.front()});
  }
  return start;
}

}  // namespace

TEST_CASE("a family follows its closed form in period, extrema and multiplier, through a fold") {
  // Cycles have mu + 2 s - s^2 = 0, period 2 pi / (1 + s) and log multiplier 2 s g'(s) T.
  const Result result = diagram(ode("par mu=0;" + radial("mu + 2*s - s^2", "1 + s")),
                                {.vary = {{"mu", -2, 1}}, .box = square(3)});
  check_points(result, {{"LPC", -1.0}, {"H", 0.0, "subcritical"}});
  CHECK(result.points[0].coefficient("period") == near(pi, 1e-9));
  REQUIRE(families(result).size() == 1);
  const Table table = families(result).front().columns;
  for (std::size_t row = 0; row < table.front().values.size(); ++row) {
    const auto at = [&](const char* name) { return column_of(table, name)[row]; };
    const double s = std::pow(at("x_max"), 2);
    CHECK(std::abs(at("mu") + 2 * s - s * s) < 3e-7);
    CHECK(at("period") == near(2 * pi / (1 + s), 5e-8));
    CHECK(std::abs(at("y_min") + at("x_max")) < 5e-8);
    CHECK(at("multiplier") == near(std::exp(4 * s * (1 - s) * at("period")), 1e-5));
    if (s > 1e-4 && std::abs(s - 1) > 1e-4) {
      CHECK(at("unstable") == (s < 1 ? 1 : 0));
    }
  }
}

TEST_CASE("a family that joins two Hopf points is traced once") {
  const Result result =
      diagram(ode("par mu=0;" + radial("mu*(1 - mu) - s")), {.vary = {{"mu", -1, 2}}, .box = square(2)});
  check_points(result, {{"H", 0.0}, {"H", 1.0}});
  REQUIRE(families(result).size() == 1);
  CHECK(families(result).front().ends[1].reason == "H");
}

TEST_CASE("a family that stalls and is then passed from the other side is listed once") {
  // The mitotic oscillator of Goldbeter (1991), whose switches are sharp. One family leaves its Hopf point.
  const Model model =
      ode("par v=0.025;init c=0.01, m=0.01, x=0.01;c'=v-0.25*x*c/(0.02+c)-0.01*c;"
          "m'=3*c/(0.5+c)*(1-m)/(1.005-m)-1.5*m/(0.005+m);x'=m*(1-x)/(1.005-x)-0.5*x/(0.005+x)");
  const Result result = diagram(model, {.vary = {{"v", 0.005, 0.2}}, .nonnegative = true});
  CHECK(std::ranges::count(result.branches, "cycle", &Branch::kind) == 1);
  CHECK_FALSE(warns(result, "stops at"));
}

TEST_CASE("a closed family that touches no equilibrium is found") {
  const Result result = diagram(ode("par mu=0;" + radial("0.25 - mu^2 - (s - 1)^2")),
                                {.vary = {{"mu", -1, 1}}, .box = square(2)});
  check_points(result, {{"LPC", -0.5}, {"LPC", 0.5}}, 1e-9);
  REQUIRE(families(result).size() == 1);
  CHECK(families(result).front().ends[0].reason == "loop");
}

TEST_CASE("three nested cycles with multipliers within 1e-3 of 1") {
  const Result result = cycles(ode(radial("-1e-5*(s - 1)*(s - 1.21)*(s - 4)")), {.box = square(3)});
  REQUIRE(result.cycles.size() == 3);
  const std::array roots{1.0, 1.21, 4.0};
  for (std::size_t k = 0; k < 3; ++k) {
    const double s = roots.at(k);
    const double slope = -1e-5 * (s - roots.at((k + 1) % 3)) * (s - roots.at((k + 2) % 3));
    CHECK(value_of(result.cycles[k].max, "x") == near(std::sqrt(s), 1e-7));
    CHECK(std::log(result.cycles[k].multiplier) == near(4 * pi * s * slope, 1e-5));
    CHECK(result.cycles[k].stable == (k != 1));
  }
}

TEST_CASE("three cycles with multipliers within 1e-7 of 1") {
  // The return map in log x, by SciPy's DOP853 at a tolerance of 3e-14, changes sign within these brackets.
  const Result result = cycles(load_model("harvest"), {.set = {{"p", 0.7392840650382946},
                                                               {"q", 0.4167850282586694},
                                                               {"h", 0.00033925775726570954},
                                                               {"c", 0.9},
                                                               {"m", 10.0}}});
  const std::array<std::array<double, 2>, 3> brackets{{{0.11, 0.14}, {0.26, 0.29}, {0.32, 0.35}}};
  REQUIRE(result.cycles.size() == 3);
  for (std::size_t k = 0; k < 3; ++k) {
    const double radius = std::log(9 * value_of(result.cycles[k].max, "x"));
    CHECK(radius > brackets.at(k)[0]);
    CHECK(radius < brackets.at(k)[1]);
  }
}

TEST_CASE("neither a slow spiral nor a centre is a limit cycle") {
  CHECK(cycles(ode(radial("-1e-7")), {.box = square(2)}).cycles.empty());
  CHECK(cycles(ode("x' = x*(1 - y); y' = y*(x - 1)"), {.box = {{"x", 0, 5}, {"y", 0, 5}}}).cycles.empty());
}

TEST_CASE("the closed orbits at van der Pol's Hopf point have no folds") {
  const Result result =
      diagram(ode("par mu=1; x' = y; y' = mu*(1 - x^2)*y - x; init x=1"), {.vary = {{"mu", -1, 1}}});
  CHECK(result.points_of(PointType::hopf).at(0).criticality == "degenerate");
  CHECK(result.points_of(PointType::cycle_fold).empty());
  // The circles of the harmonic oscillator neither attract nor repel.
  const Table circles = families(result).at(0).columns;
  CHECK(std::ranges::max(column_of(circles, "unstable")) == 0);
  CHECK(std::ranges::min(column_of(circles, "neutral")) == 1);
}

TEST_CASE("no fold of cycles is invented beside a degenerate Hopf point") {
  for (const std::string& equations :
       {radial("p - s^2"), radial("p - s^3"), std::string("x' = y; y' = (p - x^4)*y - x")}) {
    const Result result = diagram(ode("par p=0;" + equations), {.vary = {{"p", -1, 1.3}}, .box = square(4)});
    check_points(result, {{"H", 0, "degenerate"}});
    CHECK(std::ranges::max(column_of(families(result).at(0).columns, "unstable")) == 0);
  }
}

TEST_CASE("a true fold of cycles is found however near it is to the Hopf point") {
  // r' = r (p + q r^2 - r^4) has it at p = -q^2 / 4.
  for (const double q : {1e-2, 1e-3, 1e-4, 1e-5}) {
    CAPTURE(q);
    const Result result = diagram(ode("par p=0, q=1;" + radial("p + q*s - s^2")),
                                  {.vary = {{"p", -1, 1.3}}, .box = square(4), .set = {{"q", q}}});
    const auto folds = result.points_of(PointType::cycle_fold);
    REQUIRE(folds.size() == 1);
    CHECK(std::abs(folds[0].parameters[0].value + q * q / 4) < 1e-12);
  }
}

TEST_CASE("a state called t keeps its name, and the time gains an underscore") {
  const Model model = record([](Equations& e) {
    const auto [t, y] = e.states({{"t", 1.0}, {"y", 0.0}});
    e.rate(t, (1 - t * t - y * y) * t - y);
    e.rate(y, (1 - t * t - y * y) * y + t);
  });
  const Table motion = simulate(model, {.until = 2}).columns;
  CHECK(column_of(motion, "t_").back() == 2);
  CHECK(column_of(motion, "t").back() == near(std::cos(2.0), 1e-8));
  CHECK(column_of(cycles(model).cycles.at(0).orbit, "t_").back() == near(2 * pi, 1e-8));
}

TEST_CASE("a family stops, and says so, when its effort is spent") {
  const Result result = diagram(ode("par mu=0;" + radial("mu - s")),
                                {.vary = {{"mu", -1, 1}}, .box = square(2), .budget = {.effort = 1e-4}});
  CHECK(families(result).at(0).ends[1].reason == "limit");
  CHECK(warns(result, "effort"));
}

TEST_CASE("a scan for cycles warns when its effort is spent, at set values, along a range and in a plane") {
  const Model model = ode("par a=-0.1, b=1;" + radial("a + b*s - s^2"));
  Options options{.box = square(2)};
  CHECK(cycles(model, options).warnings.empty());
  options.budget.effort = 1e-5;
  CHECK(warns(cycles(model, options), "scan for cycles"));
  options.vary = {{"a", -0.3, 0.05}, {"b", -1, 1}};
  const auto is_in_region = [](const Doubt& doubt) {
    return doubt.code == DoubtCode::effort_exhausted && doubt.parameters.size() == 2 &&
           doubt.message.find(" and b = ") != std::string::npos;
  };
  CHECK(std::ranges::any_of(diagram(model, options).doubts, is_in_region));
  options.vary.pop_back();
  const auto is_of_scan = [](const Doubt& doubt) { return doubt.message.starts_with("the scan for cycles"); };
  CHECK(std::ranges::any_of(diagram(model, options).doubts, is_of_scan));
}

TEST_CASE("CVODE returns to the start of a cycle, and its integral of the divergence gives the multiplier") {
  const std::string equations = "par k=4; x' = x*(1 - x/k) - x*y/(1 + x); y' = y*(x/(1 + x) - 0.4);";
  const Result result = cycles(ode(equations), {.box = {{"x", 0, 5}, {"y", 0, 5}}});
  REQUIRE(result.cycles.size() == 1);
  const Cycle& cycle = result.cycles.front();
  const Table run = simulate(ode(equations + "d' = 1 - 2*x/k - y/(1 + x)^2 + x/(1 + x) - 0.4"),
                             {.until = cycle.period, .tolerance = 1e-13}, {.from = {start_of(cycle)}})
                        .columns;
  for (const char* state : {"x", "y"}) {
    CHECK(column_of(run, state).back() == near(column_of(run, state).front(), 1e-8));
  }
  CHECK(std::log(cycle.multiplier) == near(column_of(run, "d").back(), 1e-7));
  CHECK(cycle.trivial_multiplier_error < 1e-8);
}

TEST_CASE("CVODE returns to the start of a cycle in three dimensions") {
  const Model rossler = ode("x' = -y - z; y' = x + 0.2*y; z' = 0.2 + z*(x - 3.5); init x=1, y=1");
  const Result result = cycles(rossler);
  REQUIRE(!result.cycles.empty());
  for (const Cycle& cycle : result.cycles) {
    const Table run =
        simulate(rossler, {.until = cycle.period, .tolerance = 1e-13}, {.from = {start_of(cycle)}}).columns;
    for (const char* state : {"x", "y", "z"}) {
      CHECK(std::abs(column_of(run, state).back() - column_of(run, state).front()) < 1e-7);
    }
  }
}

TEST_CASE("multipliers that span sixty orders of magnitude are all right") {
  // The coupling is triangular, so the exponents are -2, -0.5, -7 and -23.
  const Result result =
      cycles(ode(radial("1 - s") + "a' = -0.5*a + x; b' = -7*b + a*y; c' = -23*c + b + x*a; init x=1"));
  REQUIRE(result.cycles.size() == 1);
  const std::array exponents{-0.5, -2.0, -7.0, -23.0};
  REQUIRE(result.cycles[0].multipliers.size() == exponents.size());
  for (std::size_t k = 0; k < exponents.size(); ++k) {
    CHECK(std::log(std::abs(result.cycles[0].multipliers[k])) == near(2 * pi * exponents.at(k), 1e-6));
  }
}

TEST_CASE("period doubling, torus and branch points of a cycle are located, and their families traced") {
  const std::string circle = "par mu=-1;" + radial("1 - s") + "init x=1;";
  const Options options{.vary = {{"mu", -1, 1}}, .budget = {.switching_depth = 1}};
  SUBCASE("a plane that turns half a turn in a period, with exponents mu and mu - 2") {
    const Result result = diagram(
        ode(circle + "m = mu - 1 - u^2 - v^2; u' = (m + x)*u + (y - 0.5)*v; v' = (y + 0.5)*u + (m - x)*v"),
        options);
    const auto found = result.points_of(PointType::period_doubling);
    REQUIRE(found.size() == 1);
    CHECK(std::abs(found[0].parameter("mu")) < 1e-8);
    REQUIRE(families(result).size() == 2);
    const Table doubled = families(result)[1].columns;
    CHECK(column_of(doubled, "period").back() == near(4 * pi, 1e-8));
    CHECK(column_of(doubled, "u_max").back() == near(1.0, 1e-7));
  }
  SUBCASE("a pair mu +- 0.3 i") {
    const auto found = diagram(ode(circle + "u' = (mu + x)*u - 0.3*v; v' = 0.3*u + (mu + x)*v"), options)
                           .points_of(PointType::torus);
    REQUIRE(found.size() == 1);
    CHECK(std::abs(found[0].parameter("mu")) < 1e-8);
    CHECK(found[0].coefficient("angle") == near(0.6 * pi, 1e-8));
  }
  SUBCASE("a population that invades the cycle") {
    const Result result = diagram(ode(circle + "z' = z*(mu + x^2 - 0.75 - z)"),
                                  {.vary = options.vary, .box = {{"x", -2, 2}, {"y", -2, 2}, {"z", 0, 5}}});
    const auto found = result.points_of(PointType::cycle_branch_point);
    REQUIRE(found.size() == 1);
    CHECK(found[0].parameter("mu") == near(0.25, 1e-8));
    CHECK(families(result).size() == 2);
  }
}

TEST_CASE("a cycle ends on a fold of equilibria") {
  // On the unit circle theta' = mu - sin(theta), with period 2 pi / sqrt(mu^2 - 1).
  const Result result =
      diagram(ode("par mu=2;" + radial("1 - s", "mu - y")), {.vary = {{"mu", 0.5, 2}}, .box = square(2)});
  const auto found = result.points_of(PointType::infinite_period);
  REQUIRE(found.size() == 1);
  CHECK(found[0].kind == "snic");
  CHECK(found[0].parameter("mu") == near(1.0, 1e-12));
  CHECK(result.points_of(PointType::cycle_fold).empty());
}

TEST_CASE("a cycle ends in a loop through one saddle, or through two") {
  // The level H = mu attracts, so the cycle reaches the loop at the saddles' level.
  const auto loops = [](const std::string& h, const std::string& force, double level) {
    const std::string model = "par mu=0.1; h = y^2/2 + " + h + "; x' = y; y' = " + force + " - y*(h - mu)";
    return diagram(ode(model), {.vary = {{"mu", -0.05, 0.5}}, .box = square(1.4 + level)})
        .points_of(PointType::infinite_period);
  };
  const auto one = loops("x^2/2 - x^3/3", "x^2 - x", 1.0 / 6);
  REQUIRE(one.size() == 1);
  CHECK(one[0].kind == "homoclinic");
  CHECK(one[0].parameter("mu") == near(1.0 / 6, 1e-8));
  const auto two = loops("x^2/2 - x^4/4", "x^3 - x", 0.25);
  REQUIRE(two.size() == 1);
  CHECK(two[0].kind == "heteroclinic");
  CHECK(two[0].parameter("mu") == near(0.25, 1e-8));
}

TEST_CASE("an unstable cycle in three dimensions is found through its family") {
  const Model model = ode("par mu=-0.25;" + radial("mu + s") + "z' = x - z");
  const Result result =
      cycles(model, {.vary = {{"mu", -1, 1}}, .box = {{"x", -2, 2}, {"y", -2, 2}, {"z", -2, 2}}});
  REQUIRE(result.cycles.size() == 1);
  CHECK(value_of(result.cycles[0].max, "z") == near(0.5 / std::sqrt(2.0), 1e-9));
  CHECK(result.cycles[0].multiplier == near(std::exp(pi), 1e-8));
}

TEST_CASE("the Oregonator's stiff cycle has its published period") {
  // Field and Noyes (1974) give 302.9.
  const Result result =
      cycles(ode("x' = 77.27*(y + x*(1 - 8.375e-6*x - y)); y' = (z - (1 + x)*y)/77.27; z' = 0.161*(x - z); "
                 "init x=1, y=2, z=3"));
  REQUIRE(result.cycles.size() == 1);
  CHECK(result.cycles[0].period == near(302.9, 2e-4));
  CHECK(value_of(result.cycles[0].min, "x") > 1);  // x' > 0 wherever x <= 1 and y > 0.
}

TEST_CASE("extra outputs are columns of the branches of equilibria") {
  const Table table = branches("par p=1; x' = p - x; aux twice = x + p", {"p", 1, 3}).branches.at(0).columns;
  CHECK(column_of(table, "twice").back() == near(6.0));
}

TEST_CASE("the single steps give one branch, and the family from its Hopf point") {
  const Model model = ode("par mu=-1;" + radial("mu - s"));
  const Options options{.vary = {{"mu", -1, 1}}, .box = square(2)};
  const Result branch = trace_branch(model, options);
  check_points(branch, {{"H", 0.0}});
  const Result family = branches_from(model, branch.points.front(), options);
  REQUIRE(family.branches.size() == 1);
  CHECK(column_of(family.branches[0].columns, "x_max").back() == near(1.0, 1e-7));

  const Model fork = ode("par mu=-1; x' = mu*(x - 1) - (x - 1)^3; init x=1");
  const Result trivial = trace_branch(fork, {.vary = options.vary});
  CHECK(trivial.branches.size() == 1);
  CHECK(branches_from(fork, trivial.points.at(0), {.vary = options.vary}).branches.size() == 2);
}

}  // namespace arcfold::test
