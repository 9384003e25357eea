#include "tests/proofs/support.hpp"

namespace arcfold::test {
namespace {

/// What is proved of the equilibrium nearest to (x, y): "true", "false" or "undecided".
std::string verdict(const std::string& model, double x, double y, const std::vector<Range>& box = {}) {
  const Result result =
      equilibria(ode(model), proving({.box = box, .nonnegative = box.empty(), .budget = {.effort = 0.3}}));
  const Equilibrium& nearest = *std::ranges::min_element(result.equilibria, {}, [&](const Equilibrium& each) {
    return std::hypot(each.state[0].value - x, each.state[1].value - y);
  });
  CHECK(!nearest.global_reason.empty());
  return nearest.globally_stable ? fmt::format("{}", *nearest.globally_stable) : "undecided";
}

}  // namespace

TEST_CASE("competition is decided as Lotka and Volterra's theory says") {
  Random random(8);
  for (int trial = 0; trial < 16; ++trial) {
    const double a = std::round(100 * random.between(0.1, 0.9)) / 100 + (trial % 2 == 0 ? 0 : 1);
    const double b = std::round(100 * random.between(0.1, 0.9)) / 100 + (trial % 4 < 2 ? 0 : 1);
    const std::string model = fmt::format("x'=x*(1-x-{}*y);y'=0.6*y*(1-y-{}*x);init x=0.3,y=0.4", a, b);
    CAPTURE(model);
    CHECK(verdict(model, 1, 0) == fmt::format("{}", a < 1 && b > 1));
    CHECK(verdict(model, 0, 1) == fmt::format("{}", a > 1 && b < 1));
    if ((a < 1) == (b < 1)) {
      CHECK(verdict(model, (1 - a) / (1 - a * b), (1 - b) / (1 - a * b)) == fmt::format("{}", a < 1));
    }
  }
}

TEST_CASE("a predator and its prey settle from every start until the Hopf point") {
  // The equilibrium has x = 1, and it attracts the open quadrant for K <= 3 (Hsu, Hubbell and Waltman, 1978).
  for (const double capacity : {1.5, 2.5, 2.99, 3.01}) {
    CAPTURE(capacity);
    const std::string model =
        fmt::format("x'=x*(1-x/{})-x*y/(1+x);y'=y*(x/(1+x)-0.5);init x=1,y=1", capacity);
    CHECK(verdict(model, 1, 2 * (1 - 1 / capacity)) == fmt::format("{}", capacity < 3));
  }
}

TEST_CASE("fear that saturates, and a singular origin, leave the proof standing") {
  // Dulac's function 1/(x y) rules out cycles, and each species invades the other's equilibrium.
  CHECK(verdict("x'=2*x*(1+0.45*y)/(1+1.5*y)-0.5*x-0.4*x^2-0.6*x*y;y'=0.42*x*y-0.25*y^2;init x=1,y=1", 0.5,
                0.8) == "true");
}

TEST_CASE("a sink within an unstable cycle attracts a small box and not a large one") {
  const std::string model = "s=x^2+y^2;x'=x*(s-1)/2-3*y;y'=y*(s-1)/2+3*x";
  CHECK(verdict(model, 0, 0, {{"x", -0.6, 0.6}, {"y", -0.6, 0.6}}) == "true");
  CHECK(verdict(model, 0, 0, {{"x", -0.72, 0.72}, {"y", -0.72, 0.72}}) != "true");
  CHECK(verdict(model, 0, 0, {{"x", -1.5, 1.5}, {"y", -1.5, 1.5}}) == "false");
}

TEST_CASE("orbits may leave the box and return, to a slow focus or to a node") {
  const std::vector<Range> box{{"x", -1, 2}, {"y", -1, 1}};
  CHECK(verdict("x'=-x/1000-y;y'=x-y^3/1000", 0, 0, box) == "true");
  CHECK(verdict("x'=-x+8*y;y'=-2*y", 0, 0, box) == "true");
}

TEST_CASE("no disproof rests on a start without the conserved total, or on a gap in a formula") {
  CHECK(verdict("x'=(x-1)*(x-3);y'=(1-x)*(x-3);init x=0.5,y=3.5", 1, 3, {{"x", 0, 5}, {"y", 2, 4}}) !=
        "false");
  CHECK(verdict("x'=x*(1/x-1);y'=1-y;init x=1", 1, 1, {{"x", -1, 2}, {"y", 0, 2}}) == "undecided");
}

TEST_CASE("orbits that leave for good, or tend to something else, are not overlooked") {
  // A constant harvest takes the prey through zero.
  CHECK(verdict("x'=x*(1-x)-0.1;y'=y*(1-y);init x=1,y=1", 0.9, 1, {{"x", 0, 2}, {"y", 0, 2}}) == "false");
  // Beyond x = 1e6, x grows without bound.
  CHECK(verdict("x'=x*(1-x)*(1-x/1e6);y'=y*(1-y);init x=1,y=1", 1, 1) != "true");
  // Mutualism that is strong only at high densities leads to infinity.
  CHECK(verdict("x'=x*(1-x+y^2/100);y'=y*(1-y+x^2/100);init x=1,y=1", 1, 1) != "true");
  // With an Allee effect a small population dies out.
  CHECK(verdict("x'=x*(1-x)*(x-1e-9);y'=y*(1-y);init x=1,y=1", 1, 1) == "false");
}

}  // namespace arcfold::test
