// The search for cycles, on systems whose cycles are circles in other coordinates.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "support/constants.hpp"
#include "tests/continuation/solved_models.hpp"

namespace arcfold::test {
namespace {

/// r' = r g(s) and theta' = omega, with s = r^2, and perhaps a third state that decays. The states are
/// sheared along a line and along a parabola, and then shifted and given other units, all at random.
Model disguised(const std::string& growth, double omega, bool has_third, Random& random) {
  const int n = has_third ? 3 : 2;
  const double line = random.between(-1, 1);
  const double bend = random.between(-0.25, 0.25);
  std::string text = "par p=0;";
  std::string box;
  std::vector<double> units;
  for (int i = 0; i < n; ++i) {
    const double unit = units.emplace_back(random.size(3));
    const double shift = std::array{0.0, 1e-3, 3.0, 100.0}.at(random.below(4)) * random.between(-1, 1);
    text += fmt::format("y{0}=x{0}/{1}-({2});init x{0}={3};", i, unit, shift,
                        (shift + random.between(-1, 1)) * unit);
    box += fmt::format("#: box x{}={}:{};", i, (shift - random.between(6, 20)) * unit,
                       (shift + random.between(6, 20)) * unit);
  }
  // One state gains `line` times another, and the last gains `bend` u^2.
  text += has_third ? fmt::format("v=y1;u=y0-({})*v;a=y2-({})*u^2;", line, bend)
                    : fmt::format("u=y0;v=y1-({})*u-({})*u^2;", line, bend);
  text += fmt::format("s=u^2+v^2;g={};fu=g*u-{}*v;fv=g*v+{}*u;", growth, omega, omega);
  text += has_third ? fmt::format("x0'={}*(fu+({})*fv);x1'={}*fv;x2'={}*(-{}*a+({})*u*fu)", units[0], line,
                                  units[1], units[2], random.size(1), 2 * bend)
                    : fmt::format("x0'={}*fu;x1'={}*(fv+({}+({})*u)*fu)", units[0], units[1], line, 2 * bend);
  return ode(box + text);
}

/// Checks that a result lists cycles of these stabilities, innermost first, all of one period.
void check_cycles(const Result& result, const std::vector<bool>& stable, double period) {
  CAPTURE(result.warnings.empty() ? "" : result.warnings.front());
  CHECK(result.doubts.empty());
  REQUIRE(result.cycles.size() == stable.size());
  for (std::size_t k = 0; k < stable.size(); ++k) {
    CHECK(result.cycles[k].stable == stable[k]);
    CHECK(result.cycles[k].period == near(period, 1e-7));
  }
}

TEST_CASE("nested cycles are all found, whatever the shift and the units") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const double omega = random.size(0.7);
    const double inner = random.between(0.02, 0.3);
    const double middle = inner * random.between(1.5, 2.5);
    const std::string growth = fmt::format("{}*({}-s)*({}-s)*({}-s)", random.size(1), inner, middle,
                                           middle * random.between(1.5, 2.5));
    check_cycles(cycles(disguised(growth, omega, seed % 2 == 1, random)), {true, false, true},
                 2 * pi / omega);
  }
}

TEST_CASE("an isola of cycles is found however narrow it is, whatever the shift and the units") {
  for (unsigned seed = 0; seed < 16; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const double width = 0.03 * random.size(1);
    const double place = random.between(-0.5, 0.5);
    const Model model = disguised(fmt::format("{}^2-(p-({}))^2-(s-1)^2", width, place), 2 * random.size(0.5),
                                  seed % 2 == 1, random);
    const Result result = diagram(model, {.vary = {{"p", -1, 1}}});
    check_points(result, {{"LPC", place - width}, {"LPC", place + width}}, 1e-6);
    CHECK(result.doubts.empty());
  }
}

TEST_CASE("a cycle is found however near to 0 its equilibrium lies, or however far") {
  // Van der Pol's period is 7.6298744797 for mu = 2, and a small force changes it by the force's square.
  check_cycles(cycles(ode("x'=y;y'=2*(1-x^2)*y-x+1e-6"), {.box = {{"x", -4, 4}, {"y", -6, 6}}}), {true},
               7.6298744797);
  check_cycles(cycles(ode("x'=y;y'=2*(1-x^2)*y-x+1e-6")), {true}, 7.6298744797);
  check_cycles(cycles(ode("u=x-1e4;v=y+3e4;x'=v;y'=2*(1-u^2)*v-u;init x=10001,y=-30000")), {true},
               7.6298744797);
  // The cycle u^2 + y^2 = 1 spans nine decades of x.
  check_cycles(
      cycles(ode("#: box x=0:2,y=-2:2;u=1+ln(x)/10;g=1-u^2-y^2;x'=10*x*(g*u-y);y'=g*y+u;init x=0.5")), {true},
      2 * pi);
}

TEST_CASE("a conserved total, or a state that only follows, leaves a plane") {
  const std::string plane =
      "s=(x-1)^2+(y-1)^2;g=(0.09-s)*(s-0.36);fx=g*(x-1)-(y-1);fy=(x-1)+g*(y-1);x'=fx;y'=fy;init "
      "x=1.1,y=1,z=3;";
  const Result conserved = cycles(ode(plane + "z'=-fx-fy"));
  check_cycles(conserved, {false, true}, 2 * pi);
  CHECK(conserved.cycles_sought == CyclesSought::all);
  // This is van der Pol's oscillator for mu = 3, backward in time. Its cycle repels, and surrounds a node.
  const Result followed = cycles(ode("x'=-y;y'=x-3*(1-x^2)*y;z'=x^2-z"));
  check_cycles(followed, {false}, 8.8590954997);
}

TEST_CASE("both mirror images are found, and a cycle is listed once however often an orbit goes round") {
  const Result mirror = cycles(ode("s=x^2+y^2;x'=(0.6-s)*x-y;y'=x+(0.6-s)*y;z'=z*(s-0.24-z^2);init x=0.5"),
                               {.box = {{"x", -2, 2}, {"y", -2, 2}, {"z", -2, 2}}});
  CHECK(mirror.cycles.size() == 3);
  for (const double z : {-0.6, 0.6}) {
    CHECK(std::ranges::count_if(mirror.cycles, [&](const Cycle& cycle) {
            return cycle.stable && value_of(cycle.max, "z") == near(z, 1e-8);
          }) == 1);
  }
  const Model slow =
      ode("s=x^2+y^2;k=s-0.0154-a^2-b^2;x'=(0.012-s)*x-1.4*y;y'=1.4*x+(0.012-s)*y;a'=k*a-0.378*b;b'=0.378*a+"
          "k*b;init x=0.5,a=0.5");
  check_cycles(cycles(slow), {true}, 2 * pi / 1.4);
}

TEST_CASE("a cycle that leaves the box, and an orbit that never settles, are mentioned") {
  const auto says = [](const Result& result, const std::string& phrase) {
    return std::ranges::any_of(
        result.search, [&](const std::string& line) { return line.find(phrase) != std::string::npos; });
  };
  const Result cut = cycles(bautin().with({{"a", 1.0}, {"b", 0.0}}),
                            {.box = {{"x", -3, 3}, {"y", -0.9, 3}}, .from = {{{"x", 0.1}}}});
  CHECK(cut.cycles.empty());
  CHECK(says(cut, "A stable cycle of period 3.1416 leaves the box"));
  const Result chaos = cycles(ode("x'=10*(y-x);y'=28*x-y-x*z;z'=x*y-8*z/3;init x=1"));
  CHECK(std::ranges::none_of(chaos.cycles, &Cycle::stable));
  CHECK(says(chaos, "settled on no equilibrium and no cycle"));
  CHECK(chaos.doubts.empty());
}

TEST_CASE("an orbit that closes on a resonant torus is not listed as a stable cycle") {
  // The two frequencies are as 1372 to 141, so every orbit on the attracting torus closes.
  const Result result = cycles(ode("s=u^2+v^2;g=s-0.02-a^2-b^2;u'=u*(0.4-s)-0.686*v;v'=v*(0.4-s)+0.686*u;a'="
                                   "g*a-0.0705*b;b'=g*b+0.0705*a;init u=0.1,a=0.4"),
                               {.box = {{"u", -2, 2}, {"v", -2, 2}, {"a", -2, 2}, {"b", -2, 2}}});
  CHECK(result.cycles.size() == 1);
  CHECK(std::ranges::none_of(result.cycles, &Cycle::stable));
}

TEST_CASE("an equilibrium that only the motion around it points to is found") {
  // In u, v and a, the origin is an equilibrium inside the unit circle.
  const Result result = diagram(ode("par "
                                    "k=0;z0=y-0.96*x;u=x+0.74*z0;a=z+0.95*z0-0.57*u;v=z0+0.24*a^2;g=7.82*(1-"
                                    "u^2-v^2);w=1+k/2-v;fu=u*g-v*w;fa=-3820*a;"
                                    "g0=v*g+u*w-0.48*a*fa;gx=fu-0.74*g0;x'=gx;y'=g0+0.96*gx;z'=fa+0.57*fu-0."
                                    "95*g0;init x=0.714,y=-0.146,z=0.928"),
                                {.vary = {{"k", -0.9, 0.76}},
                                 .box = {{"x", -9.8, 10.5}, {"y", -3.6, 3.4}, {"z", -9, 10.8}},
                                 .cycles = false,
                                 .budget = {.boxes = 0}});
  CHECK(std::ranges::any_of(result.branches, [](const Branch& branch) {
    return std::ranges::all_of(column_of(branch.columns, "x"), [](double x) { return std::abs(x) < 1e-9; });
  }));
}

TEST_CASE("without a box, the mirror images of equilibria are found") {
  // The rate is steep between its roots, so Newton's method reaches each from very near only.
  const Result result = equilibria(ode("x'=tanh(8*(x^2-9))*tanh(8*(x^2-16))*tanh(8*(x^2-25));init x=4.02"));
  for (const Equilibrium& found : result.equilibria) {
    const auto is_image = [&](const Equilibrium& other) {
      return other.state[0].value == near(-found.state[0].value);
    };
    CHECK(std::ranges::count_if(result.equilibria, is_image) == 1);
  }
  CHECK(result.equilibria.size() == 6);
}

}  // namespace
}  // namespace arcfold::test
