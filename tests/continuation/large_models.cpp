// Models on grids, which take the sparse path. The expected values come from the modes of the second
// difference.

#include <numbers>

#include <fmt/core.h>

#include "arcfold/record.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

using std::numbers::pi;

/// Minus the eigenvalue of the second difference whose mode advances by this angle from point to point.
double wave(double angle) { return 4 * std::pow(std::sin(angle / 2), 2); }

/// One species on a row of points, with the two values beyond its ends.
Model row(int points, const std::string& left, const std::string& right, const std::string& rate,
          const std::string& rest) {
  return ode(fmt::format("u0={};u{}={};u[1..{}]'={}+d*(u[j-1]-2*u[j]+u[j+1]);{}", left, points + 1, right,
                         points, rate, rest));
}

Model brusselator(int points, bool is_closed) {
  return ode(fmt::format(
      "par a=2, b=4;!k={0}^2;u0={2};v0={3};u{0}={4};v{0}={5};"
      "u[1..{1}]'=a-(b+1)*u[j]+u[j]^2*v[j]+0.008*k*(u[j-1]-2*u[j]+u[j+1]);"
      "v[1..{1}]'=b*u[j]-u[j]^2*v[j]+0.004*k*(v[j-1]-2*v[j]+v[j+1]);init u[1..{1}]=2;init v[1..{1}]=2",
      points + 1, points, is_closed ? "u1" : "a", is_closed ? "v1" : "b/a",
      is_closed ? fmt::format("u{}", points) : "a", is_closed ? fmt::format("v{}", points) : "b/a"));
}

Result sparse_diagram(const Model& model, const Range& range, int depth = 0) {
  Result result = diagram(model, {.vary = {range}, .cycles = false, .budget = {.switching_depth = depth}});
  CHECK_FALSE(result.model.norms.empty());
  CHECK_FALSE(result.complete);
  return result;
}

TEST_CASE("the Brusselator on a line has its Hopf points where its modes say") {
  for (const int points : {100, 1500}) {
    CAPTURE(points);
    const auto kappa = [&](int k) { return wave(pi * k / (points + 1)) * (points + 1) * (points + 1); };
    const Result result = sparse_diagram(brusselator(points, false), {"b", 4, 5.6});
    check_points(result, {{"H", 5 + 0.012 * kappa(1)}, {"H", 5 + 0.012 * kappa(2)}});
    const SpecialPoint& hopf = result.points.front();
    const double b = 5 + 0.012 * kappa(1);
    CHECK(hopf.coefficient("omega") == near(std::sqrt(4 * b - std::pow(4 + 0.004 * kappa(1), 2)), 1e-9));
    CHECK(hopf.coefficient("speed") == near(0.5, 1e-7));
    CHECK(hopf.coefficient("norm_v") == near(b / 2));
    CHECK(std::ssize(hopf.state) == 2 * points);
    REQUIRE(result.branches.size() == 1);
    const Table& columns = result.branches.front().columns;
    CHECK(columns.size() == 7);
    CHECK(column_of(columns, "unstable").front() == 0);
    CHECK(column_of(columns, "unstable").back() == 4);
  }
}

TEST_CASE("a uniform Hopf point has the coefficients of one cell, over powers of their number") {
  constexpr int points = 120;
  const SpecialPoint cell =
      branches("par b=4;u'=2-(b+1)*u+u^2*v;v'=b*u-u^2*v;init u=2, v=2", {"b", 4, 5.05}).points.at(0);
  const Result result = sparse_diagram(brusselator(points, true), {"b", 4, 5.05});
  check_points(result, {{"H", 5, "supercritical"}});
  // In the cell, l1 = -(2 + a^2) / (2 a (1 + 2 a^2)) with a = 2.
  CHECK(result.points[0].coefficient("l1") == near(-1.0 / 6 / points, 1e-9));
  CHECK(result.points[0].coefficient("l2") == near(cell.coefficient("l2") / points / points, 1e-8));
}

TEST_CASE("a fast pair is not lost behind the slow modes of diffusion") {
  for (const int points : {200, 2200}) {
    CAPTURE(points);
    const Model model = row(points, "0", "0", "0",
                            fmt::format("par p=-1, d={};x'=p*x-300*y-x^3+u5;y'=300*x+p*y", points * points));
    const Result result = sparse_diagram(model, {"p", -1, 0.7});
    check_points(result, {{"H", 0, "supercritical"}});
    CHECK(result.points[0].coefficient("omega") == near(300));
  }
}

TEST_CASE("a fold is passed, and the branch points beyond it are found") {
  constexpr int points = 200;
  const Model model = row(points, "u1", "u200", "p-u[j]^2", "par p=1, d=8000;init u[1..200]=1");
  const Result result = trace_branch(model, {.vary = {{"p", -1, 2}}});
  check_points(result, {{"LP", 0}, {"BP", std::pow(8000 * wave(pi / points) / 2, 2), "pitchfork"}});
  CHECK(result.points[0].coefficient("a") == near(-1 / std::sqrt(points), 1e-8));
}

TEST_CASE("the branches from pitchforks are traced once each, with their stability") {
  constexpr int points = 199;
  const Model model = row(points, "0", "0", "p*u[j]-u[j]^3", "par p=0, d=4000");
  const Result result = sparse_diagram(model, {"p", 0, 6}, 1);
  check_points(result,
               {{"BP", 4000 * wave(pi / 200), "pitchfork"}, {"BP", 4000 * wave(2 * pi / 200), "pitchfork"}});
  REQUIRE(result.branches.size() == 3);
  // Chafee and Infante (1974): the branch with k sign changes has k unstable directions.
  std::vector<double> unstable;
  unstable.reserve(3);
  for (const Branch& branch : result.branches) {
    unstable.push_back(std::ranges::max(column_of(branch.columns, "unstable")));
  }
  std::ranges::sort(unstable);
  CHECK(unstable == std::vector{0.0, 1.0, 2.0});

  const Result through = branches_from(model, result.points[0], {.vary = {{"p", 0, 2}}});
  CHECK(through.branches.size() == 2);
}

TEST_CASE("every branch through a secondary Turing point is marked there") {
  const Model model =
      ode("par b=2;!k=(100/12)^2;u0=u1;v0=v1;u101=u100;v101=v100;init u[1..100]=2;init v[1..100]=1;"
          "u[1..100]'=2-(b+1)*u[j]+u[j]^2*v[j]+k*(u[j-1]-2*u[j]+u[j+1]);"
          "v[1..100]'=b*u[j]-u[j]^2*v[j]+8*k*(v[j-1]-2*v[j]+v[j+1])");
  const Result result = sparse_diagram(model, {"b", 2, 3.6}, 2);
  CHECK(result.warnings.empty());
  const double kappa = wave(3 * pi / 100) * std::pow(100.0 / 12, 2);
  CHECK(result.points.at(0).parameter("b") == near(1.5 + kappa + 0.5 / kappa));
  std::vector<int> passes(result.points.size());
  for (const Branch& branch : result.branches) {
    for (const Mark& mark : branch.marks) {
      ++passes[mark.point];
    }
  }
  CHECK(passes == std::vector(passes.size(), 2));
}

TEST_CASE("a slightly imperfect pitchfork is no branch point") {
  const Model model = row(199, "0", "0", "1e-5+p*u[j]-u[j]^3", "par p=0, d=4000");
  const Result result = trace_branch(model, {.vary = {{"p", 0, 2}}});
  CHECK(result.points.empty());
  CHECK(std::ranges::max(column_of(result.branches.at(0).columns, "unstable")) == 0);
}

TEST_CASE("both copies of a double eigenvalue on a ring are counted") {
  constexpr int points = 240;
  const Model model = row(points, "u240", "u1", "p*u[j]-u[j]^3", "par p=-1, d=1500");
  const Result result = trace_branch(model, {.vary = {{"p", -1, 2}}});
  check_points(result, {{"BP", 0, "pitchfork"}, {"BP", 1500 * wave(2 * pi / points), "degenerate"}}, 1e-7);
  CHECK(column_of(result.branches.at(0).columns, "unstable").back() == 3);
}

TEST_CASE("a cluster of slow eigenvalues does not hide a Hopf point") {
  // w does not diffuse, so its eigenvalues pile up at -0.064. The trace of a cell vanishes at u^2 = 0.936.
  const Model model = row(1050, "u1", "u1050", "u[j]-u[j]^3/3-w[j]+p",
                          "par p=0.3, d=400000;w[1..1050]'=0.08*(u[j]+0.7-0.8*w[j]);init u[1..1050]=-1");
  const double u = -std::sqrt(0.936);
  check_points(trace_branch(model, {.vary = {{"p", 0.25, 0.4}}}),
               {{"H", (u + 0.7) / 0.8 - u + u * u * u / 3}});
}

TEST_CASE("on a square, a fold and a double branch point are where the modes say") {
  constexpr int side = 24;
  const Model model = record([](Equations& e) {
    const Expression p = e.parameter("p", 1.0);
    std::vector<Expression> u;
    u.reserve(std::size_t{side} * side);
    for (int i = 0; i < side * side; ++i) {
      u.push_back(e.state(fmt::format("u{}", i), 1.0));
    }
    const auto at = [&](int x, int y) {
      return u[std::clamp(y, 0, side - 1) * side + std::clamp(x, 0, side - 1)];
    };
    for (int i = 0; i < side * side; ++i) {
      const int x = i % side;
      const int y = i / side;
      e.rate(u[i],
             p - u[i] * u[i] + 120 * (at(x - 1, y) + at(x + 1, y) + at(x, y - 1) + at(x, y + 1) - 4 * u[i]));
    }
  });
  const Result result = trace_branch(model, {.vary = {{"p", -1, 2}}});
  check_points(result, {{"LP", 0}, {"BP", std::pow(60 * wave(pi / side), 2), "degenerate"}}, 1e-7);
  CHECK(std::ranges::max(column_of(result.branches.at(0).columns, "unstable")) == 3);
}

TEST_CASE("advection and the units of a state do not change the stability") {
  constexpr int points = 300;
  const Model model = record([](Equations& e) {
    const Expression p = e.parameter("p", 0.0);
    std::vector<Expression> u{0.0};
    for (int i = 1; i <= points; ++i) {
      u.push_back(e.state(fmt::format("u{}", i)));
    }
    u.emplace_back(0.0);
    const Expression w = e.state("w");
    e.rate(w, 1e9 * u[7] - 5 * w);
    for (int i = 1; i <= points; ++i) {
      e.rate(u[i], p * u[i] - u[i] * u[i] + 9300 * u[i - 1] - 18000 * u[i] + 8700 * u[i + 1]);
    }
  });
  const double onset = 18000 - 2 * std::sqrt(9300.0 * 8700.0) * std::cos(pi / (points + 1));
  check_points(trace_branch(model, {.vary = {{"p", 0, 12}}}), {{"BP", onset, "transcritical"}});
}

TEST_CASE("a large model is classified, located and simulated") {
  constexpr int points = 2500;
  const Model model = row(points, "0", "0", "p*u[j]", "par p=0.5, d=625000;init u[1..2500]=1");
  const double slowest = 625000 * wave(pi / (points + 1));

  const Result census = equilibria(model);
  REQUIRE(census.equilibria.size() == 1);
  CHECK(census.equilibria[0].kind == "stable node");
  CHECK(census.equilibria[0].eigenvalues[0].real() == near(0.5 - slowest, 1e-8));

  const Result located =
      locate(model, {.type = PointType::branch_point, .free = {"p"}}, {.set = {{"p", 0.98}}});
  CHECK(located.points.at(0).parameter("p") == near(slowest, 1e-8));

  // By t = 3 only the first mode is left of the constant start.
  const Result motion = simulate(model, {.until = 3, .points = 2, .tolerance = 1e-8}, {.show = {"u1250"}});
  const double angle = pi / (points + 1);
  const double amplitude = 2 / std::tan(angle / 2) / (points + 1) * std::exp(3 * (0.5 - slowest));
  CHECK(motion.columns.size() == 3);
  CHECK(column_of(motion.columns, "u1250").back() == near(amplitude * std::sin(1250 * angle), 1e-5));
}

TEST_CASE("the name of an array stands for all its states") {
  const Model model = row(200, "u1", "u200", "p-u[j]^2", "par p=1, d=8000");
  const Result result =
      trace_branch(model, {.vary = {{"p", -1, 2}}, .box = {{"u", 0.5, 9}}, .from = {{{"u", 1.0}}}});
  CHECK(result.branches.at(0).ends[0].reason == "box");
  CHECK(column_of(result.branches[0].columns, "p").front() == near(0.25, 1e-7));
  CHECK_THROWS_AS(static_cast<void>(equilibria(model, {.show = {"w"}})), std::invalid_argument);
}

TEST_CASE("cycles of a large model are left out unless they are asked for") {
  const Model model =
      ode("par p=-0.1;x0=x1;y0=y1;x7=x6;y7=y6;"
          "x[1..6]'=(p-x[j]^2-y[j]^2)*x[j]-2*y[j]+(x[j-1]-2*x[j]+x[j+1]);"
          "y[1..6]'=(p-x[j]^2-y[j]^2)*y[j]+2*x[j]+(y[j-1]-2*y[j]+y[j+1])");
  Options options{.vary = {{"p", -0.1, 0.2}}, .budget = {.boxes = 0, .cycle_states = 10}};
  const Result without = diagram(model, options);
  CHECK(warns(without, "cycles are left out above 10 states"));
  CHECK(std::ranges::count(without.branches, "cycle", &Branch::kind) == 0);

  options.budget.cycle_states = 12;
  const Result with = diagram(model, options);
  const auto family = std::ranges::find(with.branches, "cycle", &Branch::kind);
  REQUIRE(family != with.branches.end());
  // The cells swing together, with period pi. The slowest change is in the phase of the first mode.
  CHECK(column_of(family->columns, "x3_max").back() == near(std::sqrt(0.2), 1e-7));
  CHECK(column_of(family->columns, "multiplier").back() == near(std::exp(-pi * wave(pi / 6)), 1e-6));
}

}  // namespace
}  // namespace arcfold::test
