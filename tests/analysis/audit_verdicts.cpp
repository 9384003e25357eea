// Expected values are closed forms. The Lorenz equations have a pitchfork at r = 1 and a subcritical Hopf
// point at r = s (s + b + 3) / (s - b - 1) = 470/19 = 24.736842... In the amensalism model x* = 3 (1 - e) /
// 2, y* = 1.

#include <algorithm>

#include "tests/analysis/audit_support.hpp"

namespace arcfold::test {
namespace {

std::string lorenz_hopf(const std::string& value, const std::string& more = "") {
  return verdict("lorenz",
                 "kind = 'bifurcation'\ntype = 'Hopf'\nset = {b = '8/3'}\nat = {r = " + value + "}\n" + more);
}

/// The verdict on the first built-in claim at `where`, once `from` has been replaced with `to` in its file.
Verdict after_edit(const std::filesystem::path& file_name, const std::string& where, const std::string& from,
                   const std::string& to) {
  const std::vector<ClaimsFile> files = built_in_claims();
  ClaimsFile file = *std::ranges::find(files, file_name, &ClaimsFile::path);
  file.text.replace(file.text.find(from), from.size(), to);
  const Audit result = audit({file});
  return std::ranges::find(result.claims, where, &JudgedClaim::where)->verdict;
}

}  // namespace

TEST_CASE("a changed value refutes a confirmed claim, and a corrected one confirms a refuted claim") {
  CHECK(after_edit("amensalism.toml", "§3", "x = 0.9", "x = 0.9") == Verdict::confirmed);
  CHECK(after_edit("amensalism.toml", "§3", "x = 0.9", "x = 0.7") == Verdict::refuted);
  const std::string printed = "k*(c^2*r*e - q*s*(c + e*s))/(r*e*c^2)";
  CHECK(after_edit("amensalism.toml", "§1", printed, printed) == Verdict::refuted);
  CHECK(after_edit("amensalism.toml", "§1", printed, "k*(c^2*r - q*s*(c + e*s))/(r*c^2)") ==
        Verdict::confirmed);
}

TEST_CASE("a printed number is held to its own last digit") {
  CHECK(lorenz_hopf("24.74") == "confirmed");
  CHECK(lorenz_hopf("24.73") == "confirmed");
  CHECK(lorenz_hopf("2.473e1") == "confirmed");
  CHECK(lorenz_hopf("24.736_842_105_263") == "confirmed");
  CHECK(lorenz_hopf("24.740") == "close");
  CHECK(lorenz_hopf("24.736842105265") == "close");
  CHECK(lorenz_hopf("24.5") == "close");
  CHECK(lorenz_hopf("24.4") == "refuted");
  CHECK(lorenz_hopf("24.73684210526315789474") == "inconclusive");
  CHECK(lorenz_hopf("'470/19'") == "confirmed");
  CHECK(lorenz_hopf("'s*(s+b+3)/(s-b-1)'") == "confirmed");
  CHECK(lorenz_hopf("'s*(s+b+3)/(s-b-1) + 1e-5'") == "refuted");
}

TEST_CASE("the type and the criticality of a bifurcation are judged") {
  CHECK(lorenz_hopf("24.74", "criticality = 'subcritical'") == "confirmed");
  CHECK(lorenz_hopf("24.74", "criticality = 'supercritical'") == "refuted");
  const std::string at_one = "kind = 'bifurcation'\nat = {r = 1.00}\ntype = ";
  CHECK(verdict("lorenz", at_one + "'pitchfork'") == "confirmed");
  CHECK(verdict("lorenz", at_one + "'transcritical'") == "refuted");
  CHECK(verdict("lorenz", at_one + "'fold'") == "refuted");
  CHECK(verdict("lorenz", "kind = 'bifurcation'\nat = {r = 1.20}\ntype = 'pitchfork'") == "refuted");
}

TEST_CASE("one digit cannot tell a fold at 0.45 from a branch point at 0.4") {
  const std::string fold =
      "kind = 'bifurcation'\ntype = 'fold'\nset = {p = 0.6, q = 0.2, c = 0.1, m = 1.5}\n";
  CHECK(verdict("harvest", fold + "at = {h = 0.4}") == "inconclusive");
  CHECK(verdict("harvest", fold + "at = {h = 0.4}\nstate = {x = 2, y = 0}") == "refuted");
  CHECK(verdict("harvest", fold + "at = {h = 0.45}") == "confirmed");
}

TEST_CASE("a point of codimension two is refuted only where it is not") {
  // The published BT points of this model are (1.417628, 0.971397) and (1.161199, 0.722339).
  const std::string point = "kind = 'bifurcation'\ntype = 'BT'\nat = ";
  CHECK(verdict("catalytic", point + "{q2 = 1.417628, k = 0.971397}") == "confirmed");
  CHECK(verdict("catalytic", point + "{q2 = 1.447628, k = 0.971397}") == "refuted");
}

TEST_CASE("equilibria are counted and classified") {
  const std::string kind = "kind = 'equilibria'\n";
  CHECK(verdict("amensalism", kind + "count = 4") == "confirmed");
  CHECK(verdict("amensalism", kind + "count = 3") == "refuted");
  CHECK(verdict("amensalism", kind + "count = 5") == "refuted");
  CHECK(verdict("amensalism", kind + "kinds = ['unstable', 'saddle', 'saddle', 'stable']") == "confirmed");
  CHECK(verdict("amensalism", kind + "kinds = ['stable', 'saddle', 'saddle', 'stable']") == "refuted");
  CHECK(verdict("amensalism", kind + "state = {x = 'k', y = 0}\nis = 'saddle'") == "confirmed");
  CHECK(verdict("amensalism", kind + "state = {x = 1, y = 0}") == "refuted");
  CHECK(verdict("amensalism", kind + "is = 'saddle-node'") == "refuted");
  // The model's box grows with k, and so holds the equilibrium (k, 0).
  CHECK(verdict("amensalism", kind + "set = {k = 10}\ncount = 4") == "confirmed");
  CHECK(verdict("amensalism", kind + "set = {k = 10}\ncount = 4\nbox = {x = [0, 20]}") == "confirmed");
  // At a pitchfork there is one zero eigenvalue, but no quadratic term.
  CHECK(verdict("lorenz", kind + "set = {r = 1}\nstate = {x = 0}\nis = 'saddle-node'") == "inconclusive");
}

TEST_CASE("cycles and trajectories are judged on both sides of the Brusselator's Hopf point, b = 1 + a^2") {
  const std::string above = "set = {a = 1, b = 2.5}\n";
  const std::string below = "set = {a = 1, b = 1.5}\n";
  CHECK(verdict("brusselator", above + "kind = 'cycles'\nkinds = ['stable']\nis = 'unstable'") ==
        "confirmed");
  CHECK(verdict("brusselator", above + "kind = 'cycles'\nkinds = ['unstable']") == "refuted");
  CHECK(verdict("brusselator", above + "kind = 'cycles'\ncount = 0") == "refuted");
  const JudgedClaim none = judged("brusselator", below + "kind = 'cycles'\nat_least = 1");
  CHECK(none.verdict == Verdict::refuted);
  CHECK(contains(none.computed, "not a proof"));

  const std::string motion = "kind = 'trajectory'\nfrom = {x = 2, y = 2}\n";
  CHECK(verdict("brusselator", above + motion + "ends = 'cycle'") == "confirmed");
  CHECK(verdict("brusselator", above + motion + "ends = 'equilibrium'") == "refuted");
  CHECK(verdict("brusselator", below + motion + "ends = 'cycle'") == "refuted");
  CHECK(verdict("brusselator", below + motion + "state = {x = 'a', y = 'b/a'}") == "confirmed");
  CHECK(verdict("brusselator", below + motion + "ends = 'equilibrium'\nuntil = 1") == "inconclusive");
}

TEST_CASE("a population dies out in the limit, or in finite time") {
  CHECK(verdict("amensalism", "kind = 'trajectory'\nset = {e = 1.5}\ndies_out = 'x'") == "confirmed");
  CHECK(verdict("amensalism", "kind = 'trajectory'\nset = {e = 0.5}\ndies_out = 'x'") == "refuted");
  // The harvest exceeds the greatest growth, p^2 / 4q.
  CHECK(verdict("harvest", "kind = 'trajectory'\nset = {h = 1}\ndies_out = 'x'") == "confirmed");
}

TEST_CASE("formulas are compared in value and in sign, at every sample") {
  const std::string kind = "kind = 'formula'\nsample = {e = [0.1, 0.9]}\n";
  CHECK(verdict("amensalism", kind + "quantity = 'dx/de'\nformula = '-k*q*s^2/(r*c^2)'") == "confirmed");
  CHECK(verdict("amensalism", kind + "quantity = 'determinant'\nformula = 'c*r*x*y/(k*(1+e*y))'") ==
        "confirmed");
  CHECK(verdict("amensalism", kind + "quantity = 'x'\nformula = 'w^3'\nsign = 'same'\ndefine.w = '1-e'") ==
        "confirmed");
  CHECK(verdict("amensalism", kind + "quantity = 'x'\nformula = '0.8 - e'\nsign = 'same'") == "refuted");
  CHECK(verdict("amensalism", kind + "quantity = 'trace'\nsign = 'positive'") == "refuted");
  CHECK(verdict("amensalism", kind + "quantity = 'dy/de'\nsign = 'positive'") == "inconclusive");
  CHECK(verdict("amensalism", kind + "quantity = 'x'\nformula = 'sqrt(-e)'") == "inconclusive");
  CHECK(verdict("brusselator",
                "kind = 'formula'\nsample = {a = [0.8, 1.2]}\ntype = 'H'\nfree = 'b'\nquantity = "
                "'omega'\nformula = 'a'") == "confirmed");
}

TEST_CASE("a claim that cannot be computed gives its reason, and the others still run") {
  const Audit result =
      audit({one_claim("amensalism",
                       "kind = 'formula'\ntype = 'Hopf'\nfree = 'e'\nquantity = 'l1'\nsign = 'negative'\n"
                       "[[claim]]\nwhere = 'Thm 2'\nkind = 'equilibria'\ncount = 4")});
  REQUIRE(result.claims.size() == 2);
  CHECK(result.claims[0].verdict == Verdict::inconclusive);
  CHECK(contains(result.claims[0].computed, "no point of type H was found"));
  CHECK(result.claims[1].verdict == Verdict::confirmed);
}

TEST_CASE("an interrupted audit decides nothing more") {
  const Audit result = audit(built_in_claims(), {.observer = [](const Progress&) { return false; }});
  CHECK(result.interrupted);
  CHECK(result.count(Verdict::inconclusive) == result.claims.size());
}

}  // namespace arcfold::test
