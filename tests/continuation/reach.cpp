// What is negative and out of reach is listed and marked. Expected values are closed forms.

#include <algorithm>
#include <cmath>

#include "results/lookup.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

/// Besides x = 0, the equilibria are the roots of (1 - x/10)(1 + x) = c. For c = 1/2 one is at -0.525. They
/// cross x = 0 at c = 1, and meet in a fold at c = 3.025.
constexpr const char* grazing = "par c=0.5; x' = x*(1-x/10) - c*x/(1+x)";

/// A letter for each equilibrium, in the order of their states: u if it is unreachable, and otherwise r.
std::string marks(const std::string& text, const Options& options = {}) {
  std::string letters;
  for (const Equilibrium& each : equilibria(ode(text), options).equilibria) {
    letters += each.unreachable ? 'u' : 'r';
  }
  return letters;
}

}  // namespace

TEST_CASE("a state behind an invariant plane is unreachable, unless a start or the box is on that side") {
  const std::string model = grazing + std::string("; init x=5");
  CHECK(marks(model) == "urr");
  CHECK(marks(model, {.box = {{"x", -HUGE_VAL, 20}}}) == "urr");
  CHECK(marks(model, {.box = {{"x", -0.9, 20}}}) == "rrr");
  CHECK(marks(model, {.from = {{{"x", 5}}, {{"x", -0.4}}}}) == "rrr");
  CHECK(marks("x' = sqrt(abs(x))*(1-x^2); init x=2").starts_with("ur"));
}

TEST_CASE("a start of 0 is on the positive side, unless the negative side is its mirror image") {
  CHECK(marks(grazing) == "urr");
  CHECK(marks("x' = x - x^3") == "rrr");
  CHECK(marks("x' = x - x^3; init x=0.5") == "urr");
  CHECK(marks("x' = 0.1 + x - x^3") == "rrr");
  CHECK(marks("x' = 0.1 + x - x^2") == "ur");
  CHECK(marks("x' = -x + tanh(2*y); y' = -y + tanh(2*x); z' = x*y - z") == "rrr");
  // The predator's own rate is odd in y, but its prey's is not even. The equilibria are (0, 0), (1, 0), (2,
  // -1).
  CHECK(marks("x' = x*(1-x-y); y' = y*(x-2)") == "rru");
}

TEST_CASE("a plane that orbits cross only upward shuts out the negative side") {
  CHECK(marks("x' = 2 + x - x^2; init x=1") == "ur");
  // A constant harvest takes x through 0, on its way to the equilibrium at -1.
  CHECK(marks("x' = (x+1)*(x-1)*(2-x); init x=3") == "rrr");
  // The rate at x = 0 is negative only for y within 0.001 of 7, which samples would miss.
  CHECK(marks("x' = 2 + x - x^2 - 3*exp(-1e6*(y-7)^2); y' = 1 - y; init x=1, y=1") == "rr");
  // The inflow y is not negative only if its own supply is not.
  CHECK(marks("x' = y + x - x^2; y' = 2 - y; init x=1, y=1") == "ur");
  CHECK(marks("x' = y + x - x^2; y' = z - y; z' = 2 - z; init x=1, y=1, z=-1") == "rr");
  // Below the threshold, the endemic state has r = i = -1/2. The total is conserved.
  CHECK(marks("s' = r - s*i/2; i' = s*i/2 - i; r' = i - r; init s=0.9, i=0.1") == "ru");
}

TEST_CASE("nothing is unreachable in a callback, which can only be sampled") {
  const Model model =
      from_callback({{"x", 0.5}}, {}, [](auto u, auto, auto rates) { rates[0] = u[0] * (1 - u[0] * u[0]); });
  const Result result = equilibria(model);
  CHECK(result.equilibria.size() == 3);
  CHECK(std::ranges::none_of(result.equilibria, &Equilibrium::unreachable));
}

TEST_CASE("a negative angle is reached by going round") {
  CHECK(marks("x' = 0.5 + sin(x); init x=0.1").find('u') == std::string::npos);
}

TEST_CASE("a cycle among negative states is unreachable") {
  // For each sign of z there is a circle of radius 1 at |z| = 1.
  const Model model = ode("x' = x*(1-x^2-y^2) - y; y' = y*(1-x^2-y^2) + x; z' = z*(1-z^2); init x=1, z=0.5");
  const Result result = cycles(model);
  REQUIRE(std::ranges::count(result.cycles, true, &Cycle::stable) == 2);
  for (const Cycle& cycle : result.cycles) {
    CHECK(cycle.unreachable == (value_of(cycle.max, "z") < -0.5));
  }
}

TEST_CASE("a diagram marks the unreachable rows of a branch, and lists wholly unreachable branches last") {
  const Result partly = branches(grazing, {"c", 0.5, 4});
  check_points(partly, {{"BP", 1}, {"LP", 3.025}});
  CHECK(std::ranges::none_of(partly.points, &SpecialPoint::unreachable));
  REQUIRE(partly.branches.size() == 2);
  CHECK(unreachable_rows(partly, partly.branches[0]).empty());
  CHECK_FALSE(partly.branches[1].unreachable);
  const std::vector<double>& x = column_of(partly.branches[1].columns, "x");
  for (std::size_t row = 0; row < x.size(); ++row) {
    CHECK(column_of(partly.branches[1].columns, "unreachable")[row] == (x[row] < -1e-9 ? 1 : 0));
  }

  // The equilibria -2 ± sqrt(p) are negative throughout.
  Result wholly = branches("par p=0.5; x' = x*(1-x)*((x+2)^2 - p); init x=2", {"p", -1, 1});
  REQUIRE(wholly.branches.size() == 3);
  CHECK(std::ranges::count(wholly.branches, true, &Branch::unreachable) == 1);
  CHECK(wholly.branches.back().unreachable);
  check_points(wholly, {{"LP", 0}});
  CHECK(wholly.points[0].unreachable);
  drop_unreachable(wholly);
  CHECK(wholly.branches.size() == 2);
  CHECK(wholly.points.empty());
}

TEST_CASE("nothing is unreachable in a diagram over which an inflow turns into a harvest") {
  const std::string model = "par m=1; x' = m + x - x^2; init x=1";
  CHECK(branches(model, {"m", 0.1, 1}).branches.back().unreachable);
  const Result both = branches(model, {"m", -1, 1});
  REQUIRE(both.branches.size() == 1);
  CHECK(unreachable_rows(both, both.branches[0]).empty());
}

TEST_CASE("a large model is judged by all its states, and not only those that have columns") {
  // Only u1 leaves 1. It is 0 or p.
  const Result result = branches(
      "par p=0.5; u1' = u1*(p-u1); u[2..200]' = 1 - u[j]; init u1=0.5; init u[2..200]=1", {"p", -1, 1});
  REQUIRE_FALSE(result.model.norms.empty());
  const auto is_cut = [&](const Branch& branch) { return !unreachable_rows(result, branch).empty(); };
  REQUIRE(std::ranges::count_if(result.branches, is_cut) == 1);
  const Table& columns = std::ranges::find_if(result.branches, is_cut)->columns;
  for (std::size_t row = 0; row < columns[0].values.size(); ++row) {
    CHECK(column_of(columns, "unreachable")[row] == (columns[0].values[row] < -1e-6 ? 1 : 0));
  }
}

TEST_CASE("the unreachable half of a fold curve parts no regions") {
  // x' = x (a + b x - x^2) has folds on a = -b^2/4, at x = b/2. With x >= 0 there are 2 equilibria for a > 0,
  // 3 between that line and the folds with b > 0, and 1 elsewhere.
  Result plane = diagram(ode("par a=0.5, b=0.5; x' = x*(a + b*x - x^2); init x=1"),
                         {.vary = {{"a", -1, 1}, {"b", -1.5, 1.5}}, .cycles = false});
  drop_unreachable(plane);
  std::vector<std::size_t> counts;
  counts.reserve(plane.regions.size());
  for (const Regime& region : plane.regions) {
    counts.push_back(region.equilibria.size());
  }
  std::ranges::sort(counts);
  CHECK(counts == std::vector<std::size_t>{1, 2, 3});
}

TEST_CASE("locate takes an unreachable point only if it finds no other") {
  // The folds are at p = 0 with x = -2, and at p = 1 with x = 2.
  const std::string model = "par p=0.3; x' = x*(p - (x+2)^2)*(p - 1 + (x-2)^2); init x=3";
  const SpecialPoint fold = locate(ode(model), {PointType::fold, {"p"}}).points.at(0);
  CHECK(fold.parameter("p") == near(1.0, 1e-10));
  CHECK_FALSE(fold.unreachable);
  const Result only = locate(ode("par p=0.3; x' = x*(p - (x+2)^2); init x=3"), {PointType::fold, {"p"}});
  CHECK(only.points.at(0).unreachable);
}

}  // namespace arcfold::test
