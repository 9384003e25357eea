#include "proofs/points/special_points.hpp"
#include "tests/proofs/support.hpp"

namespace arcfold::test {
namespace {

using enum PointType;

SpecialPoint located(const std::string& model, PointType type, const std::vector<std::string>& free) {
  const Result result = locate(ode(model), {type, free}, proving({.cycles = false}));
  REQUIRE(result.points.size() == 1);
  REQUIRE_MESSAGE(result.points.front().proved, result.points.front().unproved);
  return result.points.front();
}

}  // namespace

TEST_CASE("a fold is enclosed with its coefficient") {
  // The fold of p - x e^-x lies at x = 1 and p = 1/e, where half the second derivative is 1/(2e).
  const SpecialPoint point = located("par p=0.3;x'=p-x*exp(-x);y'=-y;init x=0.7", fold, {"p"});
  check_bounds(point.bounds, "p", exp(Precise(-1)));
  check_bounds(point.bounds, "x", 1);
  check_bounds(point.bounds, "a", exp(Precise(-1)) / 2);
}

TEST_CASE("the Brusselator's Hopf point is enclosed with l1") {
  // With a = 2, it lies at b = 1 + a^2, with omega = a and l1 = -(2 + a^2) / (2 a (1 + 2 a^2)).
  const SpecialPoint point = located("par b=4.5;x'=2-(b+1)*x+x^2*y;y'=b*x-x^2*y;init x=2,y=2", hopf, {"b"});
  check_bounds(point.bounds, "b", 5);
  check_bounds(point.bounds, "omega", 2);
  check_bounds(point.bounds, "l1", Precise(-1) / 6);
}

TEST_CASE("the sign of a coefficient is proved where double precision has lost it") {
  // With a unit eigenvector, r' = k r^3 has l1 = 2 k. Here k = 1e-40.
  const SpecialPoint point =
      located("par p=0.01;k=0.1+1e-40-0.1;s=x^2+y^2;x'=x*(p+k*s)-y*(1+s);y'=y*(p+k*s)+x*(1+s)", hopf, {"p"});
  check_bounds(point.bounds, "l1", Precise("2e-40"), 1e-54);
  CHECK(point.criticality == "subcritical");
}

TEST_CASE("a generalised Hopf point is enclosed with l2, on a curved centre manifold") {
  // On the manifold z = s, r' = r (p + q r^2 - 3 r^4), so l2 = 4 (-3) / omega with omega = 2.
  const SpecialPoint point =
      located("par p=0.32,q=0.72;s=x^2+y^2;g=p-0.3+(q-0.7)*z-3*s^2;x'=x*g-2*y;y'=y*g+2*x;z'=2*s*g+s-z",
              generalised_hopf, {"p", "q"});
  check_bounds(point.bounds, "p", Precise("0.3"));
  check_bounds(point.bounds, "q", Precise("0.7"));
  check_bounds(point.bounds, "l2", -6);
}

TEST_CASE("a cusp and a Bogdanov-Takens point are enclosed") {
  // On the centre manifold y = x^2, the first has x' = (1 - 3) x^3.
  const SpecialPoint cusp_point =
      located("par p=0.11,q=0.21;x'=p-0.1+(q-0.2)*x+x*y-3*x^3;y'=x^2-y", cusp, {"p", "q"});
  check_bounds(cusp_point.bounds, "q", Precise("0.2"));
  check_bounds(cusp_point.bounds, "c", -2);
  const SpecialPoint takens =
      located("par p=0.11,q=0.21;x'=y+x^2/4;y'=p-0.1+(q-0.2)*y+0.7*x^2-3*x*y", bogdanov_takens, {"p", "q"});
  check_bounds(takens.bounds, "p", Precise("0.1"));
  check_bounds(takens.bounds, "a", Precise("0.7"));
  check_bounds(takens.bounds, "b", Precise("-2.5"));
}

TEST_CASE("a branch point is proved on a face, on a subspace and on a diagonal") {
  const std::vector<std::pair<std::string, Precise>> cases{
      {"x'=x*(1-x/3-y);y'=y*(0.7*x-p)", Precise("2.1")},
      {"s'=1-s-p*s*i;e'=p*s*i-1.5*e;i'=e-1.3*i;init s=1", Precise("1.95")},
      {"x'=2-x^2+(p-1.5)*(x-y)*2;y'=2-y^2+(p-1.5)*(y-x)*2;init x=1,y=1",
       Precise("1.5") + sqrt(Precise(2)) / 2}};
  for (const auto& [rates, value] : cases) {
    CAPTURE(rates);
    const Result result = diagram(ode("par p=2;" + rates),
                                  proving({.vary = {{"p", 1.7, 2.5}}, .nonnegative = true, .cycles = false}));
    const SpecialPoint point = only_point(result, branch_point);
    CHECK_MESSAGE(point.proved, point.unproved);
    check_bounds(point.bounds, "p", value);
  }
}

TEST_CASE("what only looks like a special point is not proved") {
  const auto is_proved = [](const std::string& text, PointType type) {
    const auto model = proofs::equations_of(ode("par p=0;" + text), {0});
    const SpecialPoint point{.type = type,
                             .parameters = {{"p", 0.0}},
                             .state = {{"x", 0.0}, {"y", 0.0}},
                             .coefficients = {{"omega", 1.0}}};
    return static_cast<bool>(proofs::enclose_special_point(*model, point, Vector::Ones(3)));
  };
  CHECK(is_proved("x'=x*(p-x);y'=-y", branch_point));
  CHECK(!is_proved("x'=x*(p-x)+1e-40;y'=-y", branch_point));
  CHECK(!is_proved("x'=x*(p-x);y'=-y", fold));
  CHECK(!is_proved("x'=p-x^2;y'=-y", branch_point));
  CHECK(!is_proved("x'=p-x^3;y'=-y", fold));
  CHECK(is_proved("x'=p*x-y;y'=x", hopf));
  CHECK(!is_proved("x'=(p^2+1e-40)*x-y;y'=x", hopf));
  CHECK(!is_proved("x'=p*x+y;y'=x", hopf));
}

TEST_CASE("an equilibrium that cannot be enclosed says why, beyond the plane too") {
  // The Jacobian at the origin is diag(0, -1, -1).
  const Result result = equilibria(ode("x'=-x^3;y'=-y;z'=-z"), {.prove = true});
  REQUIRE(result.equilibria.size() == 1);
  CHECK(result.equilibria.front().bounds.empty());
  CHECK(std::ranges::any_of(result.proofs, [](const std::string& sentence) {
    return sentence.starts_with("No bounds on 1 equilibrium") &&
           sentence.find("singular") != std::string::npos;
  }));
}

TEST_CASE("kinks and callbacks are refused, unless the parameters decide the kink") {
  CHECK_THROWS_WITH(std::ignore = equilibria(ode("x'=1-max(x,0.5)"), proving()),
                    doctest::Contains("has a kink"));
  const Model callback =
      from_callback({{"x", 0.0}}, {}, [](auto x, auto /*p*/, auto rates) { rates[0] = 1 - x[0]; });
  CHECK_THROWS_WITH(std::ignore = equilibria(callback, proving()), doctest::Contains("a callback has none"));
  const Result result =
      equilibria(ode("par a=-2;x'=abs(a)+max(a,0.1)-exp(x)"), proving({.box = {{"x", -5, 5}}}));
  CHECK(result.complete);
  check_bounds(result.equilibria.at(0).bounds, "x", log(Precise("2.1")));
}

}  // namespace arcfold::test
