// The integrator, the ends of orbits, and the doubts that integration raises.

#include "continuation/cycles/search.hpp"
#include "continuation/trajectories/trajectory.hpp"
#include "core/solvers/root_solver.hpp"
#include "core/solvers/solution_series.hpp"
#include "core/sparse/sparse_root.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

using Kind = LimitSet::Kind;

/// An integration from the model's initial state.
struct Run {
  Run(const std::string& text, const IntegratorOptions& options)
      : problem(ode(text), {}, {}), integrator(problem.system(), Vector::Ones(problem.states()), options) {
    integrator.start(problem.starts().front());
  }

  /// Steps until that fails, as it does at the end of the time.
  Failure finish() {
    for (;; ++steps) {
      if (const Outcome<> taken = integrator.step(); !taken) {
        return taken.failure();
      }
      stiff_steps += integrator.is_stiff() ? 1 : 0;
    }
  }

  Problem problem;
  Integrator integrator;
  long steps = 0;
  long stiff_steps = 0;
};

LimitSet end_of(const std::string& text, const Options& options = {}) {
  const Problem problem(ode(text), options, {});
  const Vector& start = problem.starts().front();
  Trajectory trajectory(problem.system(), problem.monitor(), search_options(problem, start, 1e-8, 1000));
  trajectory.start(start);
  for (int step = 0; step < 20'000; ++step) {
    if (const auto end = trajectory.advance()) {
      return *end;
    }
  }
  return {};
}

long doubts(const Result& result, DoubtCode code) {
  return std::ranges::count(result.doubts, code, &Doubt::code);
}

double final_x(const std::string& text, double until) {
  return column_of(simulate(ode(text), {.until = until}).columns, "x").back();
}

TEST_CASE("Taylor's method follows the closed form of a rate with each of its functions") {
  // The last is the solution at t = 1 from x = 0.5.
  const double e = std::numbers::e;
  for (const auto& [rate, expected] : std::vector<std::pair<std::string, double>>{
           {"1+x^2/4", 2 * std::tan(0.5 + std::atan(0.25))},
           {"-x^7", std::pow(64.0 + 6, -1.0 / 6)},
           {"1/x", 1.5},
           {"sqrt(x+1)", std::pow(std::sqrt(1.5) + 0.5, 2) - 1},
           {"(x+1)^0.3", std::pow(std::pow(1.5, 0.7) + 0.7, 1 / 0.7) - 1},
           {"exp(-x)", std::log(std::sqrt(e) + 1)},
           {"-(x+1)*ln(x+1)", std::pow(1.5, 1 / e) - 1},
           {"sin(x)", 2 * std::atan(e * std::tan(0.25))},
           {"cos(x)", std::asin(std::tanh(1 + std::atanh(std::sin(0.5))))},
           {"tanh(x)", std::asinh(e * std::sinh(0.5))},
           {"(1+x^2)*atan(x)", std::tan(e * std::atan(0.5))}}) {
    INFO(rate);
    const Model model = ode("x'=" + rate + ";init x=0.5");
    CHECK(SolutionSeries::can_expand(System(model, {}).plain()->tape, 1));
    CHECK(column_of(simulate(model, {.until = 1}).columns, "x").back() == near(expected, 2e-11));
  }
}

TEST_CASE("a series that shows nothing of a narrow pulse ahead does not step over it") {
  for (const auto& [pulse, area] : {std::pair("exp(-1e4*(x-7)^2)", std::sqrt(pi) / 100),
                                    std::pair("tanh(500*(x-7))-tanh(500*(x-7.01))", 0.02)}) {
    const Model model = ode(std::string("x'=1;y'=") + pulse + ";init x=1,y=1");
    CHECK(column_of(simulate(model, {.until = 20}).columns, "y").back() == near(1 + area, 1e-9));
  }
}

TEST_CASE("an oscillation takes explicit steps, at loose tolerances too") {
  for (const double tolerance : {1e-5, 1e-12}) {
    Run run("x' = y; y' = -x; init x=1", {.tolerance = tolerance, .until = 1000});
    CHECK(run.finish().cause == Cause::out_of_effort);
    CHECK(run.integrator.time() == 1000);
    CHECK(run.stiff_steps == 0);
    CHECK(run.integrator.tolerance() == tolerance);
    CHECK(std::abs(run.integrator.state()[0] - std::cos(1000.0)) < 2000 * tolerance);
  }
}

TEST_CASE("a stiff problem goes to implicit steps, and tells their tolerance") {
  Run run("x' = -1e7*(x - cos(s)) - sin(s); s' = 1; init x=1",
          {.tolerance = 1e-13, .least_stiff_tolerance = 1e-10, .until = 10});
  run.finish();
  CHECK(run.integrator.is_stiff());
  CHECK(run.steps < 3000);
  CHECK(run.integrator.tolerance() == 1e-10);
  CHECK(run.integrator.state()[0] == near(std::cos(10.0), 1e-8));
  run.integrator.start(run.problem.starts().front());
  CHECK_FALSE(run.integrator.is_stiff());
  CHECK(run.integrator.tolerance() == 1e-13);
}

TEST_CASE("explicit steps return when the stiffness has passed") {
  Run run("x' = -1e7*exp(-s)*(x - cos(s)) - sin(s); s' = 1; init x=1", {.tolerance = 1e-11, .until = 200});
  run.finish();
  CHECK(run.stiff_steps > 0);
  CHECK_FALSE(run.integrator.is_stiff());
  CHECK(run.integrator.state()[0] == near(std::cos(200.0), 1e-7));
}

TEST_CASE("a rate that does not depend on its state is integrated to the tolerance") {
  // Fehlberg's own estimate of the error is zero in each of these.
  CHECK(final_x("x' = cos(s); s' = 1; init x=1000", 5000) == near(1000 + std::sin(5000.0), 1e-9));
  CHECK(final_x("x' = cos(100*t)", 1000) == near(std::sin(1e5) / 100, 1e-7));
  for (const double place : {1.1, 1.37, 1.5, 1.93, 2.4}) {
    CAPTURE(place);
    const std::string rest = "; s' = 1; init x=100, s=1; par a=" + std::to_string(place);
    CHECK(final_x("x' = heav(s - a)" + rest, 2) == near(103 - place, 1e-9));
    CHECK(final_x("x' = tanh(1e3*(s - a))" + rest, 2) == near(104 - 2 * place, 1e-9));
  }
}

TEST_CASE("events are located within a step, by both methods and in both directions") {
  for (const bool implicit : {false, true}) {
    for (const bool backward : {false, true}) {
      Run run("x' = y; y' = -x; init x=1",
              {.tolerance = 1e-12, .backward = backward, .always_implicit = implicit});
      while (run.integrator.state()[0] > 0.5) {
        REQUIRE(run.integrator.step());
      }
      const auto time = run.integrator.locate([](const Vector& u) { return u[0] - 0.5; });
      REQUIRE(time);
      CHECK(*time == near(pi / 3, 1e-9));
      CHECK(run.integrator.state_at(*time)[1] == near((backward ? 1 : -1) * std::sqrt(0.75), 1e-9));
      const auto lost = run.integrator.locate([](const Vector& u) { return std::log(u[0] - 0.5); });
      REQUIRE_FALSE(lost);
      CHECK(lost.failure().cause == Cause::not_finite);
    }
  }
}

TEST_CASE("a step that fails says why") {
  Run blow_up("x' = 1 + x^2", {.until = 2});
  CHECK(blow_up.finish().cause == Cause::step_too_small);
  CHECK(blow_up.integrator.time() == near(pi / 2, 1e-8));
  CHECK(Run("x' = ln(x - 2); init x=1", {}).finish().cause == Cause::not_finite);
  Run caught("x' = 0.5 - heav(x - 1)", {});
  CHECK(caught.finish().cause == Cause::diverged);
  CHECK(caught.integrator.time() == near(2, 1e-4));
}

TEST_CASE("the fastest rate does not depend on the units of the states") {
  const Problem problem(ode("x' = 3e9*y; y' = -3e-9*x"), {}, {});
  CHECK(fastest_rate(problem.system().plain(), Vector::Ones(2)) == near(3));
}

TEST_CASE("the root solvers say why they fail") {
  const auto cause = [](auto f, auto slope, double guess) {
    Vector x = Vector::Constant(1, guess);
    const Outcome<> solved = RootSolver(1, [&](const Vector& at, Vector& residual, Matrix& jacobian) {
                               residual = Vector::Constant(1, f(at[0]));
                               jacobian = Matrix::Constant(1, 1, slope(at[0]));
                             }).solve(x, Vector::Ones(1));
    REQUIRE_FALSE(solved);
    return solved.failure().cause;
  };
  const auto parabola = [](double x) { return 1 + x * x; };
  const auto its_slope = [](double x) { return 2 * x; };
  CHECK(cause(parabola, its_slope, 0) == Cause::singular);
  CHECK(cause(parabola, its_slope, 0.7) == Cause::diverged);
  CHECK(cause([](double x) { return std::log(x); }, [](double x) { return 1 / x; }, -1) == Cause::not_finite);
}

TEST_CASE("a Newton step that leaves the domain is shortened as far as it takes") {
  // The step from 1 is -40.
  const Problem problem(ode("x' = -ln(x) - 40"), {}, {});
  SparseField field(problem.system().plain());
  Vector u = Vector::Ones(1);
  REQUIRE(find_sparse_root(field, u, Vector::Ones(1)));
  CHECK(u[0] == near(std::exp(-40.0), 1e-8));
}

TEST_CASE("rest, escape and singularities are told from failure") {
  CHECK(end_of("x' = 1 - x").kind == Kind::equilibrium);
  CHECK(end_of("x' = y; y' = -x; init x=1").kind == Kind::undecided);
  CHECK(end_of("x' = 1 + x^2").kind == Kind::leaves);
  CHECK(end_of("x' = 1 - x", {.box = {{"x", -1, 0.5}}}).kind == Kind::leaves);
  CHECK(end_of("x' = -x; init x=1").kind == Kind::falls_through_zero);
  for (const std::string text : {"x' = exp(x)", "x' = 1/(1 - x)", "x' = 1 + sqrt(1 - x)"}) {
    CAPTURE(text);
    CHECK(end_of(text).kind == Kind::singularity);
  }
  // This relaxation oscillator jumps in less than a rounding of the time.
  CHECK(end_of("x' = 1e20*(y + x - x^3/3); y' = -x; init x=2, y=0.7").kind == Kind::failed);
  const LimitSet caught = end_of("x' = 0.5 - heav(x - 1); y' = 1");
  CHECK(caught.kind == Kind::failed);
  CHECK(caught.failure.cause == Cause::diverged);
  CHECK(end_of("x' = y; y' = -x; init x=1", {.budget = {.effort = 1e-5}}).failure.cause ==
        Cause::out_of_effort);
  CHECK(end_of("x' = 1", {.observer = [](const Progress&) { return false; }}).failure.cause ==
        Cause::stopped);
}

TEST_CASE("the slow drift of a very stiff orbit is not taken for rest") {
  CHECK(end_of("x' = 1e12*(y - x); y' = z; z' = -y; init x=1, y=1").kind == Kind::undecided);
}

TEST_CASE("a simulation logs its failure, and a jump that it cannot locate") {
  const Result blown = simulate(ode("x' = 1 + x^2"), {.until = 2});
  CHECK(blown.status == Status::failed);
  CHECK(doubts(blown, DoubtCode::simulation_failed) == 1);
  CHECK(blown.warnings.size() == 1);
  const Result unsure = simulate(ode("x' = heav(sin(t)^2 + cos(t)^2 - 1)"), {.until = 1});
  CHECK(doubts(unsure, DoubtCode::jump_unresolved) == 1);
}

TEST_CASE("a simulation does not run on through a pole") {
  // (1 - x)^2 = 1 - 2 t, so the solution ends at t = 1/2.
  for (const double tolerance : {1e-7, 1e-9, 1e-11}) {
    const Result result = simulate(ode("x' = 1/(1 - x)"), {.until = 3, .tolerance = tolerance});
    CHECK(result.status == Status::failed);
    CHECK(result.columns.front().values.back() <= 0.5001);
  }
}

TEST_CASE("a simulation stops within a step that holds many rows") {
  long calls = 0;
  const Result result = simulate(ode("x' = 0"), {.until = 1, .points = 100'000},
                                 {.observer = [&](const Progress&) { return ++calls < 3; }});
  CHECK(result.status == Status::interrupted);
  CHECK(result.columns.front().values.size() < 1000);
}

TEST_CASE("a search for cycles logs the orbits that it cannot follow") {
  // With dry friction on a moving belt, the mass sticks at y = 1.
  const std::string belt = "x' = y; y' = -x + 0.3*y - 0.5*sign(y - 1); init x=0.6";
  const Options box{.box = {{"x", -4, 4}, {"y", -4, 4}}};
  CHECK(doubts(cycles(ode(belt), box), DoubtCode::integration_failed) > 0);
  CHECK(doubts(cycles(ode(belt + "; z' = x - z"), box), DoubtCode::integration_failed) > 0);
}

TEST_CASE("a search for cycles logs spent effort, in the plane and beyond it") {
  for (const std::string more : {"", "; z' = x - z"}) {
    const Model model = ode("x' = y; y' = (1 - x^2)*y - x; init x=0.1" + more);
    CHECK(cycles(model).doubts.empty());
    CHECK(doubts(cycles(model, {.budget = {.effort = 1e-5}}), DoubtCode::effort_exhausted) > 0);
  }
}

TEST_CASE("a semistable cycle is a doubt") {
  const Result result = cycles(ode("g = (x^2 + y^2 - 1)^2/10; x' = x*g - y; y' = y*g + x"),
                               {.box = {{"x", -2, 2}, {"y", -2, 2}}});
  CHECK(result.cycles.empty());
  CHECK(doubts(result, DoubtCode::cycle_unconfirmed) > 0);
}

TEST_CASE("an orbit that cannot be recorded says why") {
  Run run("x' = 1 + x^2; y' = 1", {});
  const auto orbit = record_orbit(run.problem, run.integrator, run.problem.starts().front(), 2, false);
  REQUIRE_FALSE(orbit);
  CHECK(orbit.failure().cause == Cause::step_too_small);
}

TEST_CASE("orbits that circle another focus, blow up or are stiff raise no doubt") {
  for (const std::string text : {"x' = y; y' = x - x^3 - 0.001*y", "x' = y; y' = exp(x) - 1 - 2*x - 0.1*y",
                                 "x' = 50*(y + x - x^3/3); y' = -x/50; init x=8, y=2"}) {
    CAPTURE(text);
    CHECK(cycles(ode(text)).doubts.empty());
  }
}

}  // namespace
}  // namespace arcfold::test
