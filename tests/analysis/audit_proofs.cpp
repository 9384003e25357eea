#include "arcfold/load.hpp"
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
  const std::string wrong = claim + "at = { r = 24.74 }\ncriticality = 'supercritical'\n";
  CHECK(with_proof("lorenz", wrong) == "refuted, numerical");
  CHECK(with_proof("lorenz", wrong + "state = { x = 7.956, y = 7.956, z = 23.74 }") == "refuted, proved");
  CHECK(with_proof("lorenz", claim + "at = { r = 's*(s+b+3)/(s-b-1)' }") == "confirmed, numerical");
}

TEST_CASE("a claim is held against the point or the equilibrium of which it is true") {
  const auto judged_in = [](const std::string& rates, const std::string& lines) {
    const JudgedClaim claim =
        audit(read_ode(rates, "model"), {one_claim("unused", lines)}, {.prove = true}).claims.at(0);
    return std::string(label(claim.verdict)) + (claim.proved ? ", proved" : ", numerical");
  };
  // At p = 1 there is a Hopf point of each direction, at z = -1 and z = 1.
  for (const std::string direction : {"supercritical", "subcritical"}) {
    CHECK(judged_in("par p=0.9\ns=x^2+y^2\nx'=(p-1+z*s)*x-y\ny'=x+(p-1+z*s)*y\nz'=1-z^2",
                    "kind = 'bifurcation'\ntype = 'Hopf'\nat = { p = 1.0 }\nbox = { x = [-1, 1], y = [-1, "
                    "1], z = [-2, 2] }\ncriticality = '" +
                        direction + "'") == "confirmed, proved");
  }
  // The saddle (0.001, 100.4) fits the digits, although the node (0.1, 100) is nearer.
  const std::string pair = "x'=-(x-0.001)*(x-0.1)\ny'=100.4-0.4*(x-0.001)/0.099-y";
  const std::string claim = "kind = 'equilibria'\nbox = { x = [0, 1], y = [0, 200] }\n";
  CHECK(judged_in(pair, claim + "state = { x = 0.001, y = 1.00e2 }") == "confirmed, proved");
  CHECK(judged_in(pair, claim + "state = { y = 1.0e2 }\nis = 'saddle'") == "confirmed, proved");
  // This one lies outside the box by less than a rounding.
  CHECK(!judged_in("x'=1+1e-20-x\ny'=1-y", claim + "count = 1").ends_with("proved"));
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
