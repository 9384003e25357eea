#include <cmath>
#include <numbers>
#include <set>

#include <doctest/doctest.h>

#include "continuation/two_parameters/regions.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

/// r' = r (a + b r^2 + c r^4 + d r^6) and theta' = 1.
Model weak_focus(const std::string& parameters) {
  return ode("par " + parameters +
             "; s = x^2 + y^2; g = a + b*s + c*s^2 + d*s^3; x' = g*x - y; y' = x + g*y");
}

TEST_CASE("the one homoclinic curve of a Bogdanov-Takens point is listed once") {
  const Result result =
      diagram(ode("par a=0, b=0; x' = y; y' = a + b*x + x^2 - x*y"),
              {.vary = {{"a", -0.5, 0.3}, {"b", -1, 1}}, .box = {{"x", -3, 3}, {"y", -3, 3}}});
  CHECK(std::ranges::count(result.branches, "HOM", &Branch::kind) == 1);
}

}  // namespace

TEST_CASE("the Bautin normal form: its fold of cycles, its two cycles and its three regions") {
  const Result result = diagram(weak_focus("a=0, b=0, c=-1, d=0"), {.vary = {{"a", -1, 0.5}, {"b", -1, 1.5}},
                                                                    .box = {{"x", -3, 3}, {"y", -3, 3}}});
  const SpecialPoint point = only_point(result, PointType::generalised_hopf);
  CHECK(std::abs(point.parameter("b")) < 1e-12);
  CHECK(point.coefficient("l2") == near(-4.0, 1e-10));  // |q| = 1 makes r^2 = 2 |z|^2.
  const Table& folds = only_branch(result, "LPC").columns;
  CHECK(column_of(folds, "b").back() == 1.5);
  for (std::size_t row = 0; row < folds[0].values.size(); ++row) {
    CHECK(std::abs(4 * folds[0].values[row] + std::pow(folds[1].values[row], 2)) < 1e-8);
  }

  REQUIRE(point.nested_cycles);
  const double a = value_of(point.nested_cycles->parameters, "a");
  const double b = value_of(point.nested_cycles->parameters, "b");
  REQUIRE(point.nested_cycles->cycles.size() == 2);
  CHECK(point.nested_cycles->equilibria.size() == 1);

  for (std::size_t k = 0; k < 2; ++k) {
    const Cycle& cycle = point.nested_cycles->cycles[k];
    CHECK(std::pow(value_of(cycle.max, "x"), 2) ==
          near((b + (k == 0 ? -1 : 1) * std::sqrt(b * b + 4 * a)) / 2, 1e-8));
    CHECK(cycle.stable == (k == 1));
  }
  std::multiset<std::size_t> counts;
  for (const Regime& region : result.regions) {
    counts.insert(region.cycles.size());
  }
  CHECK(counts == std::multiset<std::size_t>{0, 1, 2});
}

TEST_CASE("the Bogdanov-Takens normal form has a fold, a Hopf and a homoclinic curve") {
  const Result result =
      diagram(ode("par a=0, b=0; x' = y; y' = a + b*x + x^2 - x*y"),
              {.vary = {{"a", -0.1, 0.1}, {"b", -0.4, 0.3}}, .box = {{"x", -2, 2}, {"y", -2, 2}}});
  const SpecialPoint point = only_point(result, PointType::bogdanov_takens);
  CHECK(point.coefficient("a") == near(1.0, 1e-10));
  CHECK(point.coefficient("b") == near(-1.0, 1e-10));
  const Branch& hopf = only_branch(result, "H");
  CHECK((hopf.ends[0].reason == "BT") != (hopf.ends[1].reason == "BT"));
  CHECK(std::ranges::max(column_of(hopf.columns, "b")) < 1e-12);
  // Melnikov's method gives a = -6 b^2 / 25, with a relative error of order b.
  const Table& loop = only_branch(result, "HOM").columns;
  int compared = 0;
  for (std::size_t row = 0; row < loop[0].values.size(); ++row) {
    if (const double b = loop[1].values[row]; b < -0.01 && b > -0.1) {
      CHECK(loop[0].values[row] == near(-6 * b * b / 25, 0.2 * -b));
      ++compared;
    }
  }
  CHECK(compared > 0);
  CHECK(result.regions.size() == 4);
}

TEST_CASE("a homoclinic curve stays accurate while its saddle slows tenfold") {
  // The level H = mu attracts, and the saddle's level is 1/6 at every speed k.
  const Model model =
      ode("par mu=0.1, k=1; h = y^2/2 + x^2/2 - x^3/3; x' = k*y; y' = k*(x^2 - x - y*(h - mu))");
  const Result result = diagram(
      model, {.vary = {{"mu", -0.05, 0.3}, {"k", 0.1, 1}}, .box = {{"x", -1.5, 1.5}, {"y", -1.5, 1.5}}});
  const Table& loop = only_branch(result, "HOM").columns;
  CHECK(std::abs(loop[1].values.front() - loop[1].values.back()) == near(0.9));
  for (const double mu : loop[0].values) {
    CHECK(std::abs(mu - 1.0 / 6) < 1e-5);
  }
}

TEST_CASE("a parameter keeps its column when it shares the name of a coefficient") {
  const Model model = ode("par a=0, omega=1; g = a - x^2 - y^2; x' = g*x - 2*omega*y; y' = 2*omega*x + g*y");
  const Result result = diagram(
      model, {.vary = {{"a", -1, 1}, {"omega", 1, 2}}, .box = {{"x", -1, 1}, {"y", -1, 1}}, .cycles = false});
  const Table& curve = only_branch(result, "H").columns;
  CHECK(column_of(curve, "omega_").back() == near(2 * column_of(curve, "omega").back()));
}

TEST_CASE("the catalytic oscillator's coefficients are those of MatCont's manual") {
  const Result result =
      diagram(load_model("catalytic"), {.vary = {{"q2", 0.5, 2}, {"k", 0.1, 1.2}}, .cycles = false});
  CHECK(only_point(result, PointType::cusp).coefficient("c") == near(0.36279, 2e-5));
  const auto points = result.points_of(PointType::bogdanov_takens);
  REQUIRE(points.size() == 2);
  const std::array<std::array<double, 2>, 2> published{{{0.048226, 1.9376}, {0.083784, 2.1363}}};
  for (std::size_t k = 0; k < 2; ++k) {
    CHECK(std::abs(points[k].coefficient("a")) == near(published.at(k)[0], 2e-5));
    CHECK(std::abs(points[k].coefficient("b")) == near(published.at(k)[1], 3e-5));
    CHECK(points[k].coefficient("a") * points[k].coefficient("b") > 0);
  }
  // Set a hair beyond one of them, the only equilibrium leads to the other.
  const Result nearest = locate(load_model("catalytic"), {PointType::bogdanov_takens, {"q2", "k"}},
                                {.set = {{"q2", 1.417628}, {"k", 0.971397}}});
  CHECK(nearest.points.at(0).parameter("q2") == near(1.417628, 1e-6));
}

TEST_CASE("curves of branch points follow an invariant plane, or a symmetry") {
  for (const char* rate : {"x*(a - b^2 - x)", "(x - 1)*(a - b^2) - (x - 1)^3"}) {
    const Result result = diagram(ode(std::string("par a=0, b=0; x' = ") + rate),
                                  {.vary = {{"a", -1, 2}, {"b", -1, 1}}, .box = {{"x", -4, 4}}});
    const Table& curve = only_branch(result, "BP").columns;
    CHECK(std::abs(curve[1].values.front() - curve[1].values.back()) == 2);
    for (std::size_t row = 0; row < curve[0].values.size(); ++row) {
      CHECK(std::abs(curve[0].values[row] - std::pow(curve[1].values[row], 2)) < 1e-10);
    }
    CHECK(result.regions.size() == 2);
  }
}

TEST_CASE("regions are cut by crossing, touching and closed lines, and a sliver is one of them") {
  CHECK(cut_regions({}, 1e-4).size() == 1);
  CHECK(cut_regions({{{0.5, 0}, {0.5, 1}}, {{0, 0.5}, {1, 0.5}}}, 1e-4).size() == 4);
  CHECK(cut_regions({{{0.5, 0}, {0.5, 0.6}}}, 1e-4).size() == 1);
  CHECK(cut_regions({{{0.2, 0.2}, {0.8, 0.2}, {0.5, 0.7}, {0.2, 0.2}}}, 1e-4).size() == 2);
  const auto samples = cut_regions({{{0.5, 0}, {0.5, 1}}, {{0.5, 0.3}, {0.501, 0.65}, {0.502, 1}}}, 1e-4);
  REQUIRE(samples.size() == 3);
  CHECK(samples[1].sample[0] > 0.5);
  CHECK(samples[1].sample[0] < 0.5 + 0.002 * (samples[1].sample[1] - 0.3) / 0.7);
}

TEST_CASE("locate finds each type of point near the set values") {
  const auto located = [](const Model& model, PointType type, std::vector<std::string> free) {
    return only_point(locate(model, {type, std::move(free)}), type);
  };
  const Model cubic = ode("par a=0.3, b=0.9; x' = a + b*x - x^3; init x=-0.6");
  CHECK(located(cubic, PointType::fold, {"a"}).parameter("a") == near(2 * std::pow(0.3, 1.5), 1e-12));
  CHECK(located(cubic, PointType::cusp, {"a", "b"}).coefficient("c") == near(-1.0, 1e-10));
  CHECK(located(ode("par a=0.9; x' = x*(a - 1 - x)"), PointType::branch_point, {"a"}).parameter("a") ==
        near(1.0, 1e-12));
  CHECK(located(weak_focus("a=-0.22, b=1, c=-1, d=0"), PointType::cycle_fold, {"a"}).parameter("a") ==
        near(-0.25, 1e-9));

  const Model harvested = ode("par p=2.1; x' = x*(p - x - y) - 1; y' = y*(x - 1.5); init x=1.5, y=0.1");
  CHECK(located(harvested.with({{"p", 2.2}}), PointType::fold, {"p"}).parameter("p") ==
        near(2.0, 1e-12));  // Not the BP at 13/6.

  const Model modes =
      ode("par a=0.1, b=-0.1; r = x^2 + y^2; s = u^2 + v^2; f = a - r - 3*s; g = b + 2*r - s;"
          "x' = f*x - 2.3*y; y' = 2.3*x + f*y; u' = g*u - v; v' = u + g*v");
  const SpecialPoint both = located(modes, PointType::double_hopf, {"a", "b"});
  CHECK(both.coefficient("theta") == near(3.0, 1e-10));
  CHECK(both.coefficient("delta") == near(-2.0, 1e-10));
  const Model axis = ode(
      "par a=-0.01, b=0.1; z' = a + z^2 + x^2 + y^2; x' = (b - 2*z)*x - y; y' = x + (b - 2*z)*y; init z=0.1");
  CHECK(located(axis, PointType::zero_hopf, {"a", "b"}).coefficient("theta") == near(-2.0, 1e-10));
}

TEST_CASE("a degenerate Bogdanov-Takens point is classified") {
  const auto kind = [](const std::string& terms) {
    const Model model = ode("par a=0.001, b=0.01, c=0.02; x' = y; y' = " + terms);
    return only_point(locate(model, {PointType::degenerate_bogdanov_takens, {"a", "b", "c"}}),
                      PointType::degenerate_bogdanov_takens)
        .kind;
  };
  CHECK(kind("a + b*x + c*y + x^3 + x*y") == "saddle");
  CHECK(kind("a + b*x + c*y - x^3 + x*y") == "focus");
  CHECK(kind("a + b*x + c*y - x^3 + 3*x*y") == "elliptic");
  CHECK(kind("a + b*y + c*x*y + x^2 + x^3*y") == "cusp");
}

TEST_CASE("a weak focus of order three unfolds into three cycles") {
  const Result result =
      locate(weak_focus("a=0.01, b=0.02, c=0.01, d=-1"), {PointType::degenerate_hopf, {"a", "b", "c"}});
  const SpecialPoint point = only_point(result, PointType::degenerate_hopf);
  CHECK(point.coefficient("l3") == near(-8.0, 1e-10));
  REQUIRE(point.nested_cycles);
  const Values& values = point.nested_cycles->parameters;
  const std::vector<Cycle>& nested = point.nested_cycles->cycles;
  REQUIRE(nested.size() == 3);
  for (std::size_t k = 0; k < 3; ++k) {
    const double s = std::pow(value_of(nested[k].max, "x"), 2);
    CHECK(values[0].value + values[1].value * s + values[2].value * s * s == near(s * s * s, 1e-5));
    CHECK(nested[k].stable == (k != 1));
  }
}

TEST_CASE("every digit that is printed is right") {
  // The Brusselator's Hopf point is b = 1 + a^2, with omega = a; the fold of x' = p - x^2 + 2 x / 3 is p =
  // -1/9.
  const Model brusselator =
      ode("par a=0.1, b=1; x' = a - (b + 1)*x + x^2*y; y' = b*x - x^2*y; init x=0.1, y=10");
  const SpecialPoint hopf =
      only_point(locate(brusselator, {PointType::hopf, {"b"}, 10, 100}), PointType::hopf);
  CHECK(hopf.parameters[0].digits == "1.01");
  CHECK(find_value(hopf.coefficients, "l10").has_value());
  const SpecialPoint fold = only_point(
      locate(ode("par p=0; x' = p - x^2 + 2*x/3"), {PointType::fold, {"p"}, 0, 100}), PointType::fold);
  CHECK(fold.parameters[0].digits == "-0." + std::string(100, '1'));
}

TEST_CASE("the precision rises where double precision cannot tell the sign of l1") {
  const auto criticality = [](const std::string& excess) {
    const std::string model =
        "par a=0; g = a + (0.3 - 0.1*" + excess + ")*(x^2 + y^2); x' = g*x - y + x^2; y' = x + g*y";
    return branches(model, {"a", -1, 1}, {{"x", -0.1, 0.1}, {"y", -0.1, 0.1}}).points.at(0).criticality;
  };
  CHECK(criticality("3") == "degenerate");
  CHECK(criticality("3.00000000000000000000001") == "supercritical");
  CHECK(criticality("2.99999999999999999999999") == "subcritical");
}

TEST_CASE("a cusp beside a fast mode that acts on every state is no branch point") {
  // With u = x - y and w = x + y, these are u' = a + b u - u^3 and w' = -1e5 w.
  const Model model =
      ode("#: box x=-2:2,y=-2:2;par a=0,b=0;u=x-y;f=a+b*u-u^3;g=-1e5*(x+y);x'=(g+f)/2;y'=(g-f)/2");
  const Result result = diagram(model, {.vary = {{"a", -1, 1.1}, {"b", -1, 1.2}}, .cycles = false});
  check_in_plane(result, PointType::cusp, 0, 0);
  CHECK(result.points_of(PointType::fold_on_branch_point).empty());
}

TEST_CASE("a plane that is invariant on one line of the parameters has no curve of branch points") {
  // The folds lie on 27 b^2 = 4 (a - 1)^3, and x = 0 is an equilibrium only for b = 0.
  const Result result = diagram(ode("par a=1,b=0;x'=(a-1)*x-x^3+b"), {.vary = {{"a", 0, 2.4}, {"b", -1, 1}}});
  CHECK(std::ranges::count(result.branches, "BP", &Branch::kind) == 0);
  check_in_plane(result, PointType::cusp, 1, 0);
}

}  // namespace arcfold::test
