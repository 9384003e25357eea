#include "tests/analysis/audit_support.hpp"

namespace arcfold::test {
namespace {

/// The verdict under `prove`, and what it rests on.
std::string with_proof(const std::string& model, const std::string& lines) {
  const JudgedClaim claim = audit({one_claim(model, lines)}, {.prove = true}).claims.at(0);
  return std::string(label(claim.verdict)) + (claim.proved ? ", proved" : ", numerical");
}

}  // namespace

TEST_CASE("a count of cycles is proved, but not what no proof covers") {
  const std::string claim = "kind = 'cycles'\nset = { p = 1.5, q = 0.7165, c = 1, m = 10, h = 0.00065 }\n";
  CHECK(with_proof("harvest", claim + "count = 2") == "confirmed, proved");
  CHECK(with_proof("harvest", claim + "count = 0") == "refuted, proved");
  CHECK(with_proof("harvest", claim + "kinds = ['unstable', 'stable']") == "refuted, proved");
  CHECK(with_proof("harvest", claim + "count = 2\nmean = { x = 5 }") == "refuted, numerical");
  CHECK(!judged("harvest", claim + "count = 2").proved);
  CHECK(with_proof("brusselator", "kind = 'trajectory'\nends = 'cycle'").ends_with("numerical"));
}

TEST_CASE("samples can prove a refutation and never a confirmation") {
  // The model's equilibrium with both species is stable for e below 1, and there is no cycle.
  const std::string claim = "kind = 'cycles'\nsample = { e = [0.1, 0.9] }\nsamples = 3\n";
  CHECK(with_proof("amensalism", claim + "count = 0") == "confirmed, numerical");
  CHECK(with_proof("amensalism", claim + "at_least = 1") == "refuted, proved");
}

TEST_CASE("the direction of a Hopf point is proved") {
  const std::string claim = "kind = 'bifurcation'\ntype = 'Hopf'\n";
  CHECK(with_proof("lorenz", claim + "at = { r = 24.74 }\ncriticality = 'subcritical'") ==
        "confirmed, proved");
  CHECK(with_proof("lorenz", claim + "at = { r = 24.74 }\ncriticality = 'supercritical'") ==
        "refuted, proved");
  CHECK(with_proof("lorenz", claim + "at = { r = 's*(s+b+3)/(s-b-1)' }") == "confirmed, numerical");
}

TEST_CASE("global stability is proved, disproved or left open, even unasked") {
  const std::string claim = "kind = 'equilibria'\nis = 'globally stable'\n";
  const Audit quadrant = audit({one_claim("amensalism", claim + "box = { x = [0, inf], y = [0, inf] }")});
  CHECK(quadrant.claims.at(0).verdict == Verdict::confirmed);
  CHECK(quadrant.claims.at(0).proved);
  CHECK(quadrant.claims.at(0).command.ends_with("--box x=0:,y=0: --prove"));
  CHECK(with_proof("harvest", claim + "set = { p = 0.2 }") == "refuted, proved");
  CHECK(verdict("lorenz", claim + "set = { r = 0.5 }\nstate = { x = 0, y = 0, z = 0 }") == "inconclusive");
}

}  // namespace arcfold::test
