// Sweeps, portraits and audits count nothing that is unreachable, and nothing that was not sought.

#include <algorithm>
#include <fstream>

#include "arcfold/load.hpp"
#include "arcfold/portrait.hpp"
#include "arcfold/sweep.hpp"
#include "tests/analysis/audit_support.hpp"
#include "tests/report/support.hpp"

namespace arcfold::test {
namespace {

/// For d = 0 the stable equilibria are 1 and d - 1, and the unstable ones 0 and -2.
constexpr const char* two_sided = "par d=0\nx' = x*(1-x)*(x+2)*(x+1-d)\ninit x=0.5\n";

/// A cycle of radius sqrt(-a) for a < 0, which is unstable.
constexpr const char* subcritical =
    "par a=-0.5, c=1\nx' = a*x - y + x*(x^2+y^2)\ny' = x + a*y + y*(x^2+y^2)\nz' = x^2 - c*z\n";

/// The cells of the only row of a sweep, with commas between them.
std::string cells(const char* text, const SweepPlan& plan, const Options& options,
                  const std::vector<std::string>& names) {
  std::string line;
  const auto read = [&](const SweepRow& row) {
    for (const std::string& name : names) {
      line += (line.empty() ? "" : ",") + row.text(name);
    }
  };
  CHECK(sweep(read_ode(text, "test.ode"), plan, options, {.on_row = read}).rows == 1);
  return line;
}

JudgedClaim judged_on(const std::string& text, const std::string& lines) {
  const ScratchFolder folder;
  std::ofstream(folder.path() / "test.ode") << text;
  return judged((folder.path() / "test.ode").string(), lines);
}

std::string verdict_on(const std::string& text, const std::string& lines) {
  return std::string(label(judged_on(text, lines).verdict));
}

}  // namespace

TEST_CASE("a sweep counts negative states only if the box asks for them") {
  const SweepPlan plan{.grid = {{"d", 0, 0, 1}}};
  const std::vector<std::string> names{"regime", "equilibria", "stable_equilibria", "stable1_x"};
  CHECK(cells(two_sided, plan, {}, names) == "coexistence,2,1,1");
  CHECK(cells(two_sided, plan, {.box = {{"x", -2.5, 2}}}, {"regime", "equilibria"}) == "bistability,4");
}

TEST_CASE("a sweep has no count of the cycles that it did not seek") {
  SweepPlan plan{.grid = {{"c", 1, 1, 1}}, .analysis = SweepAnalysis::cycles};
  const std::vector<Range> vary{{"a", -1, 1}};
  CHECK(cells(subcritical, plan, {}, {"cycles", "stable_cycles"}) == "NaN,0");
  CHECK(cells(subcritical, plan, {.vary = vary}, {"cycles", "stable_cycles"}) == "1,0");
  plan.analysis = SweepAnalysis::diagram;
  const std::vector<std::string> names{"H", "LP", "cycle_branches", "LPC", "BPC", "PD", "NS", "HOM"};
  CHECK(cells(subcritical, plan, {.vary = vary}, names) == "1,0,1,0,0,0,0,0");
  CHECK(cells(subcritical, plan, {.vary = vary, .cycles = false}, names) == "1,0,NaN,NaN,NaN,NaN,NaN,NaN");
  CHECK(cells(subcritical, plan, {.vary = vary, .budget = {.cycle_states = 2}}, names) ==
        "1,0,NaN,NaN,NaN,NaN,NaN,NaN");
}

TEST_CASE("a sweep of a large model has no count of kinks") {
  const SweepPlan plan{.grid = {{"c", 1, 1, 1}}, .analysis = SweepAnalysis::diagram};
  CHECK(cells("par p=1, c=1\nu[1..200]' = abs(p) - c*u[j]\n", plan, {.vary = {{"p", -1, 1}}},
              {"LP", "H", "KINK", "cycle_branches"}) == "0,0,NaN,NaN");
}

TEST_CASE("a portrait without a box has no basin among unreachable states") {
  // The attractors are (1, 1) and (-1, 1).
  const Model model = read_ode("x' = x*(1-x^2)\ny' = y*(1-y)\ninit x=0.5, y=0.5\n", "test.ode");
  const Result picture = portrait(model, {.basins = true, .grid = 8});
  CHECK(picture.settings.box.at(0).lower == 0);
  CHECK(std::ranges::count(picture.equilibria, true, &Equilibrium::unreachable) == 2);
  REQUIRE(column_of(picture.columns, "share").size() == 1);
  CHECK(column_of(picture.columns, "share")[0] == doctest::Approx(1));
  const Result asked = portrait(model, {.basins = true, .grid = 8}, {.box = {{"x", -2, 2}, {"y", 0, 2}}});
  CHECK(column_of(asked.columns, "share").size() == 2);
}

TEST_CASE("no verdict rests on an unreachable state") {
  const std::string box = "\nbox = {x = [-3, 3]}";
  // There are four equilibria, and two of them are negative. Without a box their number is not proved.
  CHECK(verdict_on(two_sided, "kind = 'equilibria'\ncount = 2") == "inconclusive");
  CHECK(verdict_on(two_sided, "kind = 'equilibria'\ncount = 2" + box) == "refuted");
  CHECK(verdict_on(two_sided, "kind = 'equilibria'\ncount = 1") == "refuted");
  CHECK(verdict_on(two_sided, "kind = 'equilibria'\nstate = {x = -1}\nis = 'stable'") == "inconclusive");
  CHECK(verdict_on(two_sided, "kind = 'equilibria'\nstate = {x = -1}\nis = 'stable'" + box) == "confirmed");
  // The equilibrium d - 1 crosses -2 at d = -1, and 0 at d = 1.
  CHECK(verdict_on(two_sided, "kind = 'bifurcation'\nat = {d = -1.00}") == "inconclusive");
  CHECK(verdict_on(two_sided, "kind = 'bifurcation'\nat = {d = -1.00}" + box) == "confirmed");
  CHECK(verdict_on(two_sided, "kind = 'bifurcation'\nat = {d = 1.00}") == "confirmed");
}

TEST_CASE("a verdict names what it left out as unreachable") {
  const JudgedClaim claim = judged_on(two_sided, "kind = 'equilibria'\ncount = 4");
  CHECK(claim.verdict == Verdict::inconclusive);
  CHECK(claim.computed.ends_with("lower bound: unstable node at x = -2; stable node at x = -1"));
}

TEST_CASE("no claim is refuted because the model's own box hides an equilibrium") {
  const std::string model = "#: box x=0:4\npar k=10\nx' = x*(1-x/k)\n";
  CHECK(verdict_on(model, "kind = 'equilibria'\ncount = 2") == "inconclusive");
  CHECK(verdict_on(model, "kind = 'equilibria'\ncount = 2\nbox = {x = [0, 4]}") == "refuted");
}

TEST_CASE("no verdict rests on cycles that were not sought") {
  CHECK(verdict_on("x' = y - x\ny' = z - y\nz' = -z - x^3\n", "kind = 'cycles'\ncount = 0") ==
        "inconclusive");
  // One that is found does refute a claim that there is none.
  CHECK(verdict_on(subcritical, "kind = 'cycles'\ncount = 0") == "refuted");
  CHECK(verdict_on(subcritical, "kind = 'cycles'\nkinds = ['unstable']") == "inconclusive");
}

TEST_CASE("a printed value is confirmed only if rounding or truncation gives it") {
  const auto fold_at = [](const std::string& place, const std::string& stated) {
    return verdict_on("par k=1\nx' = k - (" + place + ") - x^2\n",
                      "kind = 'bifurcation'\nbox = {x = [-9, 9]}\nat = {k = " + stated + "}");
  };
  CHECK(fold_at("7/3", "3") == "refuted");
  CHECK(fold_at("7/3", "2.4") == "refuted");
  CHECK(fold_at("7/3", "2.34") == "close");
  CHECK(fold_at("7/3", "2.3") == "confirmed");
  CHECK(fold_at("7/3", "2") == "inconclusive");
  CHECK(fold_at("3", "3") == "confirmed");
  CHECK(fold_at("74/3", "25") == "confirmed");
  CHECK(fold_at("8/3", "2") == "inconclusive");
  CHECK(fold_at("2/3", "0.6") == "inconclusive");
  CHECK(fold_at("2/3", "0.7") == "confirmed");
  CHECK(fold_at("8/3", "2.6") == "confirmed");
  CHECK(fold_at("8/3", "2.66") == "confirmed");
  CHECK(fold_at("-8/3", "-2.66") == "confirmed");
  CHECK(fold_at("-7/3", "-2.34") == "close");
  CHECK(fold_at("0.125", "0.12") == "confirmed");
  CHECK(fold_at("0.125", "0.13") == "confirmed");
  CHECK(fold_at("0.125", "0.124") == "close");
  CHECK(fold_at("0.08", "0.0") == "refuted");
}

TEST_CASE("states and coefficients are held to their digits too") {
  const std::string rotation = "par a=0\nx' = a*x - 7/3*y - x^3\ny' = 7/3*x + a*y\n";
  const std::string hopf = "kind = 'bifurcation'\ntype = 'Hopf'\nat = {a = 0}\ncoefficients = ";
  CHECK(verdict_on(rotation, hopf + "{omega = 2.33}") == "confirmed");
  CHECK(verdict_on(rotation, hopf + "{omega = 3}") == "refuted");
  const std::string state = "kind = 'equilibria'\nbox = {x = [0, 9], y = [0, 1e13]}\nstate = ";
  CHECK(verdict_on("x' = 7/3 - x\ny' = 1 - y\n", state + "{x = 2.4}") == "refuted");
  // The error that is allowed for beside a huge state excuses no miss in a small one.
  CHECK(verdict_on("x' = 7/3 - x\ny' = 1e12 - y\n", state + "{x = 3}") != "confirmed");
}

}  // namespace arcfold::test
