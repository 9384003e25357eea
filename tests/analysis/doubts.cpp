#include "analysis/audits/judge.hpp"
#include "analysis/sweeps/regime.hpp"
#include "arcfold/load.hpp"
#include "continuation/problem/problem.hpp"
#include "tests/analysis/audit_support.hpp"

namespace arcfold::test {
namespace {

TEST_CASE("a search for cycles that runs out of effort refutes nothing") {
  const auto verdict_with = [](double effort, const auto& judge, const std::string& lines) {
    const audits::Paper paper =
        audits::read_paper(one_claim("brusselator", "set = {a = 1, b = 2.5}\n" + lines));
    const Options shared{.budget = {.effort = effort}};
    audits::Trial trial(paper, paper.claims.front(), 0, shared);
    return std::string(label(judge(trial).verdict));
  };
  // The Brusselator has one cycle for b > 1 + a^2, so it has no fold of cycles.
  for (const auto& [judge, claim] :
       {std::pair{&audits::judge_cycles, "kind = 'cycles'\ncount = 2"},
        {&audits::judge_bifurcation, "kind = 'bifurcation'\ntype = 'LPC'\nat = {b = 2.50}"}}) {
    CHECK(verdict_with(1, judge, claim) == "refuted");
    CHECK(verdict_with(1e-9, judge, claim) == "inconclusive");
  }
}

TEST_CASE("a regime rests on the doubts about cycles, and on stability that can be told") {
  const Model model = read_ode("x' = x - y\ny' = x + y", "spiral.ode");
  const Options options{.box = {{"x", -1, 1}, {"y", -1, 1}}};
  const Problem problem(model, options, {});
  Result search = cycles(model, options);
  search.warnings.emplace_back("a note on the file");
  CHECK(sweeps::regime_of(problem, search) == RegimeKind::escape);
  search.doubts.push_back({.code = DoubtCode::family_stalled});
  CHECK(sweeps::regime_of(problem, search) == RegimeKind::unstable);
  search.cycles.push_back({.multiplier = 1, .stability = Stability::neutral});
  CHECK(sweeps::regime_of(problem, search) == RegimeKind::unknown);
}

}  // namespace
}  // namespace arcfold::test
