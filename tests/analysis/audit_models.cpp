// The Brusselator with a = 1 has its Hopf point at b = 2, and at b = 1 the eigenvalues (-1 +- i sqrt 3) / 2.

#include <cmath>

#include "arcfold/load.hpp"
#include "arcfold/record.hpp"
#include "arcfold/sweep.hpp"
#include "tests/analysis/audit_support.hpp"

namespace arcfold::test {
namespace {

Model recorded_brusselator() {
  return record([](Equations& e) {
    const auto [x, y] = e.states({{"x", 1.0}, {"y", 1.0}});
    const auto [a, b] = e.parameters({{"a", 1.0}, {"b", 1.0}});
    e.rate(x, a - (b + 1) * x + x * x * y);
    e.rate(y, b * x - x * x * y);
  });
}

}  // namespace

TEST_CASE("a model that is written in C++ is audited, as formulas and as a callback") {
  const ClaimsFile claims{R"toml(
citation = "Closed forms"
box = { x = [0, 10], y = [0, 10] }
claim = [
  { where = "1", kind = "bifurcation", type = "Hopf", at = { b = "1 + a^2" } },
  { where = "2", kind = "bifurcation", type = "Hopf", at = { b = 2.000000000000000 } },
  { where = "3", kind = "equilibria", eigenvalues = [[-0.5, "sqrt(3)/2"]] },
  { where = "4", kind = "equilibria", eigenvalues = [[-0.5, 0.9000]], expect = "refuted" },
  { where = "5", kind = "equilibria", is = "saddle" },
])toml",
                          "claims.toml"};
  const Model callback =
      from_callback({{"x", 1.0}, {"y", 1.0}}, {{"a", 1.0}, {"b", 1.0}}, [](auto u, auto p, auto rates) {
        rates[0] = p[0] - (p[1] + 1) * u[0] + u[0] * u[0] * u[1];
        rates[1] = p[1] * u[0] - u[0] * u[0] * u[1];
      });
  for (const Model& model : {recorded_brusselator(), callback}) {
    const Audit verdicts = audit(model, {claims});
    for (const JudgedClaim& claim : verdicts.claims) {
      CHECK_MESSAGE(claim.is_as_expected() == (claim.where != "5"), claim.computed);
      CHECK(claim.command.empty());
    }
    CHECK(verdicts.unexpected() == 1);
  }
  CHECK_THROWS_AS((void)audit({claims}), std::invalid_argument);
}

TEST_CASE("connections, the criticality of cycles and their codimension-two points are audited") {
  const auto verdict_on = [](const std::string& equations, const std::string& lines) {
    const Audit result =
        audit(read_ode(equations, "test.ode"), {one_claim("", "kind = 'bifurcation'\n" + lines)});
    return std::string(label(result.claims.at(0).verdict));
  };
  // Nagumo's front travels at 0.6 / sqrt(2). No search shows that there is no other connection.
  const std::string front = "par c=0.3\nu'=v\nv'=c*v-u*(1-u)*(u-0.2)";
  CHECK(verdict_on(front, "type = 'HET'\nat = {c = 0.424264}") == "confirmed");
  CHECK(verdict_on(front, "type = 'HET'\nat = {c = 0.3500}") == "inconclusive");

  const std::string cusp =
      "#: box x=-2:2,y=-2:2\npar p=0,q=0\ns=x^2+y^2-1\ng=p-0.125+(q-0.25)*s-s^3\nx'=g*x-y\ny'=g*y+x";
  CHECK(verdict_on(cusp, "type = 'CPC'\nat = {p = 0.1250, q = 0.2500}") == "confirmed");
  CHECK(verdict_on(cusp, "type = 'CPC'\nat = {p = 0.1300, q = 0.2600}") == "refuted");

  const std::string ring =
      "#: box x=-2:2,y=-2:2,u=-2:2,v=-2:2\npar p=0\ng=p-0.25*(x^2+y^2)-u^2-v^2\nx'=x*(1-x^2-y^2)-y\n"
      "y'=y*(1-x^2-y^2)+x\nu'=g*u-0.3*v\nv'=g*v+0.3*u\ninit x=1";
  CHECK(verdict_on(ring, "type = 'NS'\nat = {p = 0.2500}\ncriticality = 'supercritical'") == "confirmed");
  CHECK(verdict_on(ring, "type = 'NS'\nat = {p = 0.2500}\ncriticality = 'subcritical'") == "refuted");
}

TEST_CASE("the noise of a callback makes no right value wrong") {
  const Model rough =
      from_callback({{"x", 1.0}, {"y", 1.0}}, {{"a", 1.1}, {"b", 1.0}}, [](auto u, auto p, auto rates) {
        const double reaction = u[0] * u[0] * u[1] * (1 + 1e-6 * std::sin(1e9 * (u[0] + 2 * u[1])));
        rates[0] = p[0] - (p[1] + 1) * u[0] + reaction;
        rates[1] = p[1] * u[0] - reaction;
      });
  const auto verdict_on = [&](const std::string& lines) {
    return audit(rough, {one_claim("", "box = {x = [0, 10], y = [0, 10]}\n" + lines)}).claims.at(0).verdict;
  };
  const std::string hopf = "kind = 'bifurcation'\ntype = 'Hopf'\n";
  CHECK(verdict_on(hopf + "at = {b = 2.21}") == Verdict::confirmed);
  CHECK(verdict_on(hopf + "at = {b = 2.23}") == Verdict::close);
  // The eigenvalues are -a^2/2 +- i a sqrt(1 - a^2/4).
  for (const std::string& exact :
       {hopf + "at = {b = 2.21000000}", hopf + "at = {b = '1 + a^2'}",
        std::string("kind = 'equilibria'\neigenvalues = [['-a^2/2', 'a*sqrt(1 - a^2/4)']]")}) {
    const Verdict verdict = verdict_on(exact);
    CHECK_MESSAGE((verdict == Verdict::confirmed || verdict == Verdict::inconclusive), exact);
  }
}

TEST_CASE("a sweep passes over what steers a single run") {
  const Options options{.vary = {{"b", 1, 6}},
                        .box = {{"x", 0, 10}, {"y", 0, 10}},
                        .cycles = false,
                        .marks = {{.formula = "b", .value = 1.5, .stops = true}},
                        .direction = Direction::up};
  const auto check = [](const SweepRow& row) {
    CHECK(row.number("H1_b") == doctest::Approx(1 + row.number("a") * row.number("a")));
  };
  const SweepPlan plan{.grid = {{"a", 1, 2, 2}}, .analysis = SweepAnalysis::diagram};
  CHECK(sweep(recorded_brusselator(), plan, options, {.on_row = check}).rows == 2);
}

}  // namespace arcfold::test
