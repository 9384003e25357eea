// The cost of a continuation step with the default settings, on six of AUTO-07p's demonstration problems.
// Prints one JSON object for each kind of step and problem. benchmarks/compare reads them.

#include <ctime>

#include <fmt/format.h>

#include "arcfold/analyses.hpp"
#include "arcfold/load.hpp"
#include "benchmarks/allocations.hpp"
#include "continuation/cycles/cycle_family.hpp"
#include "continuation/engine/corrector.hpp"
#include "continuation/engine/events.hpp"
#include "continuation/engine/tracer.hpp"
#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/equilibria/listing.hpp"

namespace arcfold::benchmark {
namespace {

/// A model that starts on the branch to be timed.
struct Case {
  std::string name;
  std::string equations;
  Range range;
  std::vector<Range> box;
};

std::vector<Case> cases() {
  return {{"ab",
           "par d=0, b=14, beta=3\n x' = -x + d*(1-x)*exp(y)\n y' = -y + d*b*(1-x)*exp(y) - beta*y",
           {"d", 0, 0.3},
           {{"x", 0, 1}, {"y", 0, 6}}},
          {"pp2",
           "par quota=0, r=3, k=5, e=3\n x' = r*x*(1-x) - x*y - quota*(1-exp(-k*x))\n y' = -y + e*x*y\n"
           "init x=0.333333333333, y=2",
           {"quota", 0, 0.8},
           {{"x", 0, 1.2}, {"y", 0, 3}}},
          {"abc",
           "par d=0, alpha=1, beta=1.55, b=8, s=0.04\n x' = -x + d*(1-x)*exp(z)\n"
           "y' = -y + d*exp(z)*(1-x-s*y)\n z' = -z - beta*z + d*b*exp(z)*(1-x+alpha*s*y)",
           {"d", 0, 0.4},
           {{"x", 0, 1}, {"y", 0, 1}, {"z", 0, 8}}},
          {"lrz",
           "par rho=2, beta=2.666666666667, sigma=10\n x' = sigma*(y-x)\n y' = rho*x - y - x*z\n"
           "z' = x*y - beta*z\n init x=1.632993161855, y=1.632993161855, z=1",
           {"rho", 2, 30},
           {{"x", -20, 20}, {"y", -20, 20}, {"z", -1, 40}}},
          {"tor",
           "par nu=-0.65, beta=0.5, gamma=-0.6, r=0.6, a3=0.328578, b3=0.933578\n"
           "x' = (-(beta+nu)*x + beta*y - a3*x^3 + b3*(y-x)^3)/r\n"
           "y' = beta*x - (beta+gamma)*y - z - b3*(y-x)^3\n z' = y",
           {"nu", -0.65, -0.55},
           {{"x", -1, 1}, {"y", -1, 1}, {"z", -1, 1}}}};
}

/// The Brusselator on a line, held at its uniform state at both ends. It is written out without arrays, so
/// that benchmarks/auto_peer.py can turn it into Fortran.
Case brusselator(int states) {
  const int end = states / 2 + 1;
  std::string text = fmt::format("par a=2, b=4\nk={0}^2\nu0=a\nv0=b/a\nu{0}=a\nv{0}=b/a\n", end);
  for (const char* rate : {"u{1}'=a-(b+1)*u{1}+u{1}^2*v{1}+0.008*k*(u{0}-2*u{1}+u{2})\ninit u{1}=2\n",
                           "v{1}'=b*u{1}-u{1}^2*v{1}+0.004*k*(v{0}-2*v{1}+v{2})\ninit v{1}=2\n"}) {
    for (int j = 1; j < end; ++j) {
      text += fmt::format(fmt::runtime(rate), j - 1, j, j + 1);
    }
  }
  return {"brf", text, {"b", 4, 5.3}, {}};
}

/// The least CPU time of one call, over batches that fill a third of a second.
double least_seconds(const std::function<void()>& work) {
  const auto now = [] { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; };
  double least = infinity;
  for (const double began = now(); now() < began + 0.3;) {
    const double start = now();
    int calls = 0;
    for (; now() < start + 0.005; ++calls) {
      work();
    }
    least = std::min(least, (now() - start) / calls);
  }
  return least;
}

/// Counts the steps of one stage, and those of them that allocate.
struct StepCount {
  std::string_view stage;
  long steps = 0;
  long allocating = 0;
  long last = allocations();

  bool operator()(const Progress& progress) {
    steps += progress.stage == stage ? 1 : 0;
    allocating += progress.stage == stage && allocations() != last ? 1 : 0;
    last = allocations();
    return true;
  }
};

/// Counts the operations of the dense eliminations in the intervals, which are most of a cycle step's.
struct CountingCurve : CycleFamily {
  using CycleFamily::CycleFamily;

  Outcome<Linearisation*> linearise_at_rest(const Sample& at, const Vector& normal,
                                            const Vector& weights) override {
    const auto rows = static_cast<double>(GaussScheme::stages * problem().states());
    const auto sides = static_cast<double>(problem().states() + 3);
    operations += static_cast<double>(at.mesh.size() - 1) * rows * rows * (2 * rows / 3 + 2 * sides);
    return CycleFamily::linearise_at_rest(at, normal, weights);
  }

  double operations = 0.0;
};

/// The problem with a monitor of its own, which reports to the observer in `watching`.
Problem watched(Problem problem, const Case& each, const Options& watching) {
  problem.share_monitor(Problem(problem.given_model(), watching, {each.range}, Algebra::either));
  return problem;
}

/// `seconds` and `operations` are those of all the steps. The model goes along, for timing whole runs.
void print(const std::string& kind, const Case& problem, const StepCount& count, double seconds,
           double operations = 0.0) {
  const auto option = [](std::string_view name, const Range& range) {
    return fmt::format(" --{} {}={}:{}", name, range.name, range.lower, range.upper);
  };
  std::string options = option("vary", problem.range);
  for (const Range& range : problem.box) {
    options += option("box", range);
  }
  const auto steps = static_cast<double>(count.steps);
  fmt::print(R"({{"kind": "{}", "problem": "{}", "steps": {}, "allocating_steps": {}, "seconds": {}, )"
             R"("operations": {}, "model": {:?}, "options": "{}"}})"
             "\n",
             kind, problem.name, count.steps, count.allocating, seconds / steps, operations / steps,
             problem.equations, options);
}

/// One branch, as `diagram` treats it: traced with its eigenvalues, searched for zeros of the test functions,
/// which are located, and tabulated. The search for equilibria and the normal forms are left out.
void time_equilibria(const Case& each) {
  Problem problem(read_ode(each.equations, each.name), {.box = each.box}, {each.range}, Algebra::either);
  // The search sets the scales, and so the steps.
  if (Result notes; problem.is_sparse()) {
    static_cast<void>(seek_sparse_equilibria(problem, notes));
  } else {
    static_cast<void>(search_for_equilibria(problem));
  }
  StepCount count{label(BranchKind::equilibrium)};
  const Problem counted = watched(problem, each, {.observer = std::ref(count)});
  EquilibriumCurve curve(problem, Face(problem.states()));
  const Sample start = *sample_near(curve, {.u = problem.starts().front()});
  const auto follow = [&](Curve& along) {
    const Trace traced = trace(along, start, along.control());
    static_cast<void>(find_events(along, traced.path));
    static_cast<void>(tabulate(along, traced, {}));
  };
  follow(*curve.copy_for(counted));
  print(problem.is_sparse() ? "equilibrium_step_large" : "equilibrium_step", each, count,
        least_seconds([&] { follow(curve); }));
}

/// The first steps of the family from the first Hopf point, with multipliers and extrema.
void time_cycles(const std::string& kind, const Case& each, Index intervals) {
  Problem problem(read_ode(each.equations, each.name), {.box = each.box, .threads = 1}, {each.range});
  DiagramBuilder diagram(problem.new_result("diagram"));
  trace_equilibrium_branches(problem, diagram);
  const auto hopf = std::ranges::find(diagram.result.points, PointType::hopf, &SpecialPoint::type) -
                    diagram.result.points.begin();
  const Birth birth = birth_at_hopf(problem, *diagram.entries.at(hopf).get<Singularity>(), 2e-3);
  CycleFamily curve(problem, birth.guess.transform, {.fixed_intervals = intervals});
  const Sample start = *curve.sample_at(birth.guess.orbit, birth.direction);
  StepControl control = curve.control();
  control.most_steps = 30;
  const auto follow = [&](Curve& along) {
    static_cast<void>(trace(along, start, control, End::at(PointType::hopf)));
  };
  StepCount count{curve.kind()};
  const Problem counted = watched(problem, each, {.observer = std::ref(count)});
  CountingCurve counting(counted, curve.transform(), curve.goal());
  follow(counting);
  // The effort would run out over the many repetitions.
  problem = watched(problem, each, {.budget = {.effort = 1e6}});
  print(kind, each, count, least_seconds([&] { follow(curve); }), counting.operations);
}

}  // namespace
}  // namespace arcfold::benchmark

/// With an argument, only the kind of step of that name is timed.
int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): an error may end a benchmark.
  using namespace arcfold::benchmark;
  const auto is_asked = [&](std::string_view kind) { return argc < 2 || kind == argv[1]; };
  for (const Case& each : cases()) {
    if (each.name != "tor" && is_asked("equilibrium_step")) {
      time_equilibria(each);
    }
  }
  for (const Case& each : cases()) {
    if (is_asked("cycle_step")) {
      time_cycles("cycle_step", each, 50);
    }
  }
  if (is_asked("equilibrium_step_large")) {
    time_equilibria(brusselator(200));
  }
  if (is_asked("cycle_step_large")) {
    time_cycles("cycle_step_large", brusselator(50), 20);
  }
}
