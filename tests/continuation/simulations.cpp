// What a simulation does where a state becomes tiny, rests, or reaches its bound.

#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

double last_of(const Result& run, const char* name) { return column_of(run.columns, name).back(); }

TEST_CASE("a state that falls by many orders keeps its relative accuracy") {
  // The radius is exp(t^2/2 - 10 t), which is 2e-22 at its least.
  const Result passage = simulate(ode("x'=y*x-z;z'=y*z+x;y'=1;init x=1,y=-10"), {.until = 20});
  CHECK(last_of(passage, "x") == near(std::cos(20.0), 1e-8));
  CHECK(last_of(passage, "z") == near(std::sin(20.0), 1e-8));
  CHECK(last_of(simulate(ode("x'=y*sin(x);y'=1;init x=1,y=-10"), {.until = 20}), "x") == near(1, 1e-8));
  CHECK(last_of(simulate(ode("x'=y*sinh(x);y'=1;init x=0.1,y=-10"), {.until = 20}), "x") == near(0.1, 1e-8));
  CHECK(last_of(simulate(ode("x'=1-x;init x=1e20"), {.until = 200}), "x") == near(1, 1e-9));
  CHECK(last_of(simulate(ode("x'=1e-9-x;init x=1e9"), {.until = 200}), "x") == near(1e-9, 1e-9));
}

TEST_CASE("a state that falls to the rounding of its rate, or to underflow, does not stop a simulation") {
  for (const char* text : {"x'=1-y-x;y'=1-y;init x=1,y=0.3", "x'=z-x;z'=-x-z;init x=1",
                           "x'=1e4*(exp(y)-1-x);y'=sin(x)-2*y;init x=1,y=0.1"}) {
    INFO(text);
    const Result run = simulate(ode(text), {.until = 1e5});
    CHECK(run.status == Status::finished);
    CHECK(std::abs(last_of(run, "x")) < 1e-12);
  }
}

TEST_CASE("a simulation stays on an exact equilibrium that is unstable") {
  CHECK(last_of(simulate(ode("x'=x*(x-3)*(10-x);init x=3"), {.until = 5}), "x") == 3);
}

TEST_CASE("a root that only just reaches 0 is not stepped over") {
  // 2 sqrt(x) = 2 - 2.001 t + t^2/2.
  const Result run = simulate(ode("x'=y*sqrt(x);y'=1;init x=1,y=-2.001"), {.until = 5});
  CHECK(last_of(run, "x") == 0);
  CHECK(run.extinctions.at(0).time.value_or(0) == near(2.001 - std::sqrt(2.001 * 2.001 - 4), 1e-4));
}

TEST_CASE("a harvest that drives a map or a delay equation through its bound leaves it at 0") {
  const Result map = simulate(ode("x(t+1)=x-0.4;y(t+1)=y+x;init x=1;#: box x=0:2"), {.until = 30});
  CHECK(map.extinctions.at(0).time == 3);
  CHECK(last_of(map, "x") == 0);
  CHECK(last_of(map, "y") == near(1.8));
  // y gains the history of x, and then the triangle under x.
  const Result delayed = simulate(ode("x'=-0.4;y'=delay(x,1);x(0)=1;@ delay=1;#: box x=0:2"), {.until = 10});
  CHECK(delayed.extinctions.at(0).time.value_or(0) == near(2.5));
  CHECK(last_of(delayed, "y") == near(2.25, 1e-8));
}

TEST_CASE("a simulation says that a state which can recover passes its bound") {
  const Result run = simulate(ode("x'=y-1;y'=1;init x=0.3"), {.until = 4}, {.nonnegative = true});
  CHECK(last_of(run, "x") == near(4.3));
  CHECK(run.search.at(0).starts_with("x falls below its bound 0"));
}

constexpr const char* hutchinson = "par r=1,tau=1;x'=r*x*(1-delay(x,tau));x(0)=0.5;@ delay=10;#: box x=0:6";

TEST_CASE("a delay equation can be simulated with a tied parameter") {
  // Up to the lag, x grows at the rate r/2.
  const Result run = simulate(tie_parameter(ode(hutchinson), "r", "2*tau"), {.until = 1});
  CHECK(last_of(run, "x") == near(0.5 * std::numbers::e));
  CHECK(last_of(run, "r") == 2);
}

TEST_CASE("a branch of a delay equation starts where its start state flows to") {
  const Result result = trace_branch(ode(hutchinson), {.vary = {{"tau", 0, 2}}, .cycles = false});
  CHECK(only_point(result, PointType::hopf).parameters[0].value == near(std::numbers::pi / 2));
}

}  // namespace
}  // namespace arcfold::test
