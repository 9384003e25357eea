// Single steps. docs/migrating.md, which the tests run too, has their equals on the command line.

#include <ranges>

#include <doctest/doctest.h>

#include "arcfold/json.hpp"
#include "support/constants.hpp"
#include "tests/continuation/expectations.hpp"
#include "tests/continuation/solved_models.hpp"

namespace arcfold::test {
namespace {

using enum PointType;

static_assert(std::ranges::input_range<Walk>);

SpecialPoint only(const Result& result, PointType type) {
  const auto points = result.points_of(type);
  REQUIRE(points.size() == 1);
  return points.front();
}

/// Checks that a step has so many branches and no doubt, and returns the first branch's columns.
Table clean(const Result& result, std::size_t branches = 1) {
  CAPTURE(result.warnings.empty() ? "" : result.warnings.front());
  CHECK(result.doubts.empty());
  REQUIRE(result.branches.size() == branches);
  return result.branches.front().columns;
}

/// Checks that column y is the function f of column x in every row, and that x runs from `low` to `high`.
void check_graph(const Table& columns, const Range& x, const std::string& y,
                 const std::function<double(double)>& f, double tolerance = 1e-8) {
  const auto& values = column_of(columns, x.name);
  double worst = 0.0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    worst = std::max(worst, std::abs(column_of(columns, y)[row] - f(values[row])));
  }
  CHECK(worst < tolerance);
  CHECK(std::ranges::min(values) == near(x.lower, 1e-6));
  CHECK(std::ranges::max(values) == near(x.upper, 1e-6));
}

bool says(const Result& result, const std::string& phrase) {
  return std::ranges::any_of(result.search,
                             [&](const std::string& line) { return line.find(phrase) != std::string::npos; });
}

SpecialPoint fishery_hopf(const Model& model = fishery()) {
  return only(diagram(model, {.vary = {{"E", 0, 0.8}}, .cycles = false}), hopf);
}

double hopf_effort(double k) { return (k - 1) / (k + 1) - 0.2; }

TEST_CASE("a start means the equilibrium that it flows to, from anywhere in the quadrant") {
  // At E = 0.62 every positive orbit tends to coexistence, where x = 0.82 / 0.18.
  Random random(7);
  for (int trial = 0; trial < 100; ++trial) {
    const double x = random.between(0.01, 10);
    const double y = random.between(0.01, 10);
    CAPTURE(x);
    CAPTURE(y);
    const Result result = trace_branch(
        fishery(), {.vary = {{"E", 0.6, 0.65}}, .set = {{"E", 0.62}}, .from = {{{"x", x}, {"y", y}}}});
    check_graph(clean(result), {"E", 0.6, 0.65}, "x",
                [](double effort) { return (0.2 + effort) / (0.8 - effort); });
    CHECK((says(result, "flows to the equilibrium at E = 0.62, x = 4.55556") || says(result, "close to")));
  }
}

TEST_CASE("a start flows to an equilibrium or a cycle on a face, where a species dies out") {
  for (const double effort : {0.69, 0.75}) {
    const Result result = trace_branch(
        fishery(), {.vary = {{"E", 0.5, 0.8}}, .set = {{"E", effort}}, .from = {{{"x", 3.0}, {"y", 3.0}}}});
    check_graph(clean(result), {"E", 0.5, 0.8}, "x", [](double) { return 8.0; });
    CHECK(says(result, "flows to the equilibrium"));
  }
  const Result cycle =
      trace_cycles(across_circle("p*u", "-v"), {.vary = {{"p", -1, -0.01}}, .set = {{"p", -0.02}}});
  check_graph(clean(cycle), {"p", -1, -0.01}, "u_max", [](double) { return 0.0; });
}

TEST_CASE("a start close to an unstable equilibrium means that one, and no start is dropped") {
  const Result result = trace_branch(fishery(), {.vary = {{"E", 0.6, 0.65}},
                                                 .set = {{"E", 0.62}},
                                                 .from = {{{"x", 7.9}, {"y", 0.0}},
                                                          {{"x", 8.1}, {"y", 1e-4}},
                                                          {{"x", 0.0}, {"y", 3.0}},
                                                          {{"x", 1.0}, {"y", 1.0}}}});
  CHECK(column_of(clean(result, 3), "x").front() == near(8.0));
  CHECK(column_of(result.branches[1].columns, "x").back() == 0.0);
  CHECK(column_of(result.branches[2].columns, "x").back() == near(0.85 / 0.15));
  CHECK(std::ranges::count_if(result.search,
                              [](const std::string& line) { return line.starts_with("The start"); }) == 4);

  const Result lost = trace_branch(ode("par p=1;x'=p+x^2"), {.vary = {{"p", 0.5, 2}}});
  CHECK(lost.status == Status::failed);
  CHECK(has_doubt(lost, DoubtCode::branch_not_started));
}

TEST_CASE("a start that flows to a cycle gives the equilibrium inside it and the family") {
  const Options options{.vary = {{"a", 0.5, 2}}, .set = {{"a", 1.0}, {"b", 0.0}}, .from = {{{"x", 0.4}}}};
  const Result result = trace_branch(bautin(), options);
  CHECK(column_of(clean(result, 2), "x").front() == 0.0);
  check_graph(
      result.branches[1].columns, {"a", 0.5, 2}, "x_max", [](double a) { return std::pow(a, 0.25); }, 1e-7);
  CHECK(says(result, "flows to a cycle of period 3.14159"));
  check_graph(clean(trace_cycles(bautin(), options)), {"a", 0.5, 2}, "period",
              [](double a) { return 2 * pi / (1 + std::sqrt(a)); });
}

TEST_CASE("one direction only, a largest step, and a stop") {
  Options options{.vary = {{"E", 0.3, 0.68}}, .set = {{"E", 0.62}}, .direction = Direction::down};
  const Result down = trace_branch(fishery(), options);
  CHECK(column_of(clean(down), "E").front() == near(0.62));
  CHECK(column_of(clean(down), "E").back() == 0.3);
  CHECK(down.branches[0].ends[0].reason == "start");
  check_points(down, {{"H", hopf_effort(8)}});

  options.direction = Direction::up;
  options.largest_step = 1e-3;
  const Table up = clean(trace_branch(fishery(), options));
  const auto& effort = column_of(up, "E");
  CHECK(effort.back() == 0.68);
  CHECK(std::ranges::adjacent_find(effort, [](double a, double b) { return !(b > a && b - a <= 0.38e-3); }) ==
        effort.end());

  // The yield is largest at E = 124/205, and y is 2 where x^2 - 7 x + 8 = 0.
  const Result stopped =
      trace_branch(fishery(), {.vary = {{"E", 0.3, 0.68}},
                               .set = {{"E", 0.62}},
                               .marks = {{.formula = "predators",
                                          .value = 2,
                                          .function = [](const Values& at) { return value_of(at, "y"); },
                                          .stops = true}},
                               .extrema = {{.formula = "yield", .stops = true}}});
  const double x = (7 + std::sqrt(17.0)) / 2;
  check_points(stopped, {{"EXT", 124.0 / 205, "maximum"}, {"UZ", x / (1 + x) - 0.2}});
  CHECK(column_of(clean(stopped), "E").front() == near(124.0 / 205));
  CHECK(column_of(clean(stopped), "y").back() == near(2.0));
  CHECK(stopped.branches[0].ends[0].reason + stopped.branches[0].ends[1].reason == "EXTUZ");
  CHECK_THROWS_AS(static_cast<void>(diagram(fishery(), options)), std::invalid_argument);
}

TEST_CASE("a fold, a branch point and a Hopf point go on in two parameters") {
  const Result line = diagram(fishery(), {.vary = {{"E", 0, 0.8}}, .cycles = false});
  const Options plane{.vary = {{"k", 2, 9}, {"E", 0, 0.8}}};
  check_graph(clean(branches_from(fishery(), only(line, hopf), plane)), {"k", 2, 9}, "E", hopf_effort);
  check_graph(clean(branches_from(fishery(), only(line, branch_point), plane)), {"k", 2, 9}, "E",
              [](double k) { return k / (k + 1) - 0.2; });

  const Model cubic = ode("par a=0,b=3;x'=a+b*x-x^3");
  const SpecialPoint first = diagram(cubic, {.vary = {{"a", -3, 3}}}).points.at(0);
  const Result folds = branches_from(cubic, first, {.vary = {{"a", -3, 3}, {"b", -1, 3}}});
  check_graph(clean(folds), {"x", -1, 1}, "a", [](double x) { return -2 * x * x * x; });
  check_graph(clean(branches_from(cubic, only(folds, cusp), {.vary = {{"a", -3, 3}, {"b", -1, 3}}})),
              {"x", -1, 1}, "b", [](double x) { return 3 * x * x; });
  check_graph(clean(branches_from(cubic, first, {.vary = {{"a", -18, 18}}})), {"x", -3, 3}, "a",
              [](double x) { return x * x * x - 3 * x; });
}

TEST_CASE("a restart is at the stored parameter values") {
  const Model other = fishery().with({{"d", 0.1}, {"k", 5.0}});
  const Result stored =
      from_json(to_json(diagram(other, {.vary = {{"E", 0, 0.8}}, .cycles = false})), "stored");
  const Result through = branches_from(fishery(), only(stored, branch_point), {.vary = {{"E", 0.7, 0.8}}});
  clean(through, 2);
  check_points(through, {{"BP", 5.0 / 6 - 0.1}});
  CHECK(value_of(through.model.parameters, "d") == 0.1);

  // A value that is set on purpose moves the point, and the result says so.
  const Result moved =
      branches_from(fishery(), only(stored, branch_point), {.vary = {{"E", 0.7, 0.8}}, .set = {{"d", 0.11}}});
  check_points(moved, {{"BP", 5.0 / 6 - 0.11}});
  CHECK(says(moved, "was located at E = 0.723333333333"));

  const Model edited = ode("par k=8,d=0.2,E=0.2;x'=x*(1-x/k)-x*y/(1+x);y'=y*(x/(1+x)-3*d-E)");
  CHECK(has_doubt(branches_from(edited, only(stored, branch_point), {.vary = {{"E", 0, 0.8}}}),
                  DoubtCode::point_not_found));
  CHECK_THROWS_AS(static_cast<void>(branches_from(fishery(), only(stored, hopf), {.vary = {{"E", 0, 0.1}}})),
                  std::invalid_argument);
}

TEST_CASE("the points of a file of 0.1 are starts, at that file's values") {
  const Model model = load_model("stored/0.1/bautin.ode").with({{"b", 0.3}});
  const Result line = read_result("stored/0.1/line.json");
  check_points(branches_from(model, only(line, hopf), {.vary = {{"a", -0.3, 0.05}}}),
               {{"LPC", -0.25}, {"H", 0}}, 1e-8);
  const Options plane{.vary = {{"a", -0.3, 0.05}, {"b", -1, 1}}};
  const auto fold_of_cycles = [](double b) { return -b * b / 4; };
  check_graph(
      clean(branches_from(model, only(line, cycle_fold), {.vary = {{"a", -0.5, 0.05}, {"b", 0.5, 1.2}}})),
      {"b", 0.5, 1.2}, "a", fold_of_cycles);
  check_graph(clean(branches_from(model, read_result("stored/0.1/plane.json").points.at(0), plane)),
              {"b", 0, 1}, "a", fold_of_cycles);
}

TEST_CASE("a point that is typed from a paper is located first") {
  const Result curve = branches_from(fishery(), {.type = hopf, .parameters = {{"E", 0.578}}},
                                     {.vary = {{"k", 2, 9}, {"E", 0, 0.8}}});
  check_graph(clean(curve), {"k", 2, 9}, "E", hopf_effort);
  const Result folds = branches_from(bautin(), {.type = cycle_fold, .parameters = {{"a", -0.245}}},
                                     {.vary = {{"a", -0.5, 0}, {"b", 0.5, 1.2}}});
  check_graph(clean(folds), {"b", 0.5, 1.2}, "a", [](double b) { return -b * b / 4; });
  const Result none =
      branches_from(fishery(), {.type = fold, .parameters = {{"E", 0.3}}}, {.vary = {{"E", 0, 0.8}}});
  CHECK(none.status == Status::failed);
  CHECK(has_doubt(none, DoubtCode::point_not_found));
}

TEST_CASE("a family switches at a period doubling, and at a branch point of cycles") {
  // In a frame that turns half as fast as the unit circle is run through, w' = (p + 0.09) w - w^3.
  const Model flip = across_circle("(p+0.09*x)*u+(0.09*y-0.5)*v", "(0.09*y+0.5)*u+(p-0.09*x)*v");
  const Options options{.vary = {{"p", -0.2, -0.01}}, .set = {{"p", -0.15}}};
  const SpecialPoint doubling = from_json(to_json(trace_cycles(flip, options)), "stored").points.at(0);
  CHECK(doubling.type == period_doubling);
  const Table doubled = clean(branches_from(flip, doubling, options));
  check_graph(
      doubled, {"p", -0.09, -0.01}, "period", [](double) { return 4 * pi; }, 1e-7);
  CHECK(column_of(doubled, "u_max").back() == near(std::sqrt(0.08), 1e-6));
  const Result curve = branches_from(flip, doubling, {.vary = {{"p", -0.2, 0}, {"q", 0, 1}}});
  check_graph(
      clean(curve), {"q", 0, 1}, "p", [](double) { return -0.09; }, 1e-7);

  const Model fork = across_circle("(p+0.1)*u", "-v");
  const Result both = branches_from(fork, only(trace_cycles(fork, options), cycle_branch_point), options);
  clean(both, 2);
  for (const Branch& side : both.branches) {
    CHECK(std::abs(column_of(side.columns, "u_mean").back()) == near(0.3, 1e-6));
  }
}

TEST_CASE("cycles go on in another parameter, from a cycle, a row's orbit and a simulation") {
  // The radius has r^2 = (b - sqrt(b^2 + 4 a)) / 2 on the unstable cycle, and the period is 2 pi / (1 + r^2).
  const Model model = bautin().with({{"a", -0.1}});
  const auto period = [](double sign) {
    return [=](double b) { return 2 * pi / (1 + (b + sign * std::sqrt(b * b - 0.4)) / 2); };
  };
  const Options options{.vary = {{"b", 0.7, 1.5}}};
  const Result found = cycles(model);
  check_graph(clean(trace_cycles(bautin(), found.cycles.at(0), options)), {"b", 0.7, 1.5}, "period",
              period(-1));
  const Result family =
      trace_cycles(bautin(), simulate(model, {.until = 30}, {.from = {{{"x", 2.0}}}}), options);
  check_graph(clean(family), {"b", 0.7, 1.5}, "period", period(1));

  const Result inner = trace_cycles(model, found.cycles.at(0), options);
  const Table& coarse = inner.branches.at(0).orbits.front();
  check_graph(clean(trace_cycles(model.with({{"b", column_of(inner.branches[0].columns, "b").front()}}),
                                 coarse, options)),
              {"b", 0.7, 1.5}, "period", period(-1));

  const Result rest =
      trace_cycles(bautin(), simulate(model, {.until = 30}, {.from = {{{"x", 0.1}}}}), options);
  CHECK(has_doubt(rest, DoubtCode::family_not_started));
  CHECK_THROWS_AS(static_cast<void>(trace_cycles(model, Table{{"t", {0, 1, 2}}, {"x", {0, 1, 0}}}, options)),
                  std::invalid_argument);
}

TEST_CASE("cycles of fixed period") {
  // The period fixes r^2 = 1/2 + sqrt(0.15), and then a = r^4 - b r^2.
  const double square = 0.5 + std::sqrt(0.15);
  const Cycle outer = cycles(bautin().with({{"a", -0.1}})).cycles.at(1);
  const Table line = clean(trace_cycles(bautin(), outer, {.vary = {{"a", -2, 2}, {"b", 0, 2}}}));
  check_graph(
      line, {"b", 0, 2}, "a", [=](double b) { return square * (square - b); }, 1e-7);
  check_graph(line, {"b", 0, 2}, "period", [=](double) { return 2 * pi / (1 + square); });
}

TEST_CASE("the user's own points go on in two parameters") {
  // With m = d + E and x = m / (1 - m), the yield E (1 - x / k) (1 + x) is largest where
  // k (1 - d) (1 - m) = m (1 - m) + (m - d) (1 + m).
  const Result line = diagram(
      fishery(), {.vary = {{"E", 0, 0.8}}, .cycles = false, .marks = {{"y", 1.5}}, .extrema = {{"yield"}}});
  const Options plane{.vary = {{"k", 5, 9}, {"E", 0, 0.8}}};
  check_graph(clean(branches_from(fishery(), only(line, extremum), plane)), {"k", 5, 9}, "E",
              [](double k) { return (0.8 * k + 0.2) / (0.8 * k + 1.8) - 0.2; });
  const Table level = clean(branches_from(fishery(), line.points_of(mark).at(0), plane));
  check_graph(level, {"k", 5, 9}, "y", [](double) { return 1.5; });

  const Result family = trace_cycles(
      bautin(),
      {.vary = {{"a", 0.1, 2}}, .set = {{"a", 1.0}}, .from = {{{"x", 1.0}}}, .marks = {{"x_max", 1.2}}});
  check_graph(
      clean(branches_from(bautin(), only(family, mark), {.vary = {{"a", -2, 3}, {"b", 0, 2}}})), {"b", 0, 2},
      "a", [](double b) { return 1.44 * (1.44 - b); }, 1e-6);
}

TEST_CASE("three curves leave a Bogdanov-Takens point") {
  // Kuznetsov's normal form has its folds on b^2 = 4 a, its Hopf points on a = 0, and its loop near a = -6
  // b^2 / 25.
  const Model model = ode("par a=0.01,b=0.01;x'=y;y'=a+b*x+x^2-x*y");
  const Result result =
      branches_from(model, {.type = bogdanov_takens, .parameters = {{"a", 0}, {"b", 0}}},
                    {.vary = {{"a", -0.1, 0.1}, {"b", -0.3, 0.3}}, .box = {{"x", -2, 2}, {"y", -2, 2}}});
  const auto columns = [&](PointType type) {
    REQUIRE(std::ranges::count(result.branches, label(type), &Branch::kind) == 1);
    return std::ranges::find(result.branches, label(type), &Branch::kind)->columns;
  };
  check_graph(columns(fold), {"b", -0.3, 0.3}, "a", [](double b) { return b * b / 4; });
  check_graph(columns(hopf), {"b", -0.3, 0}, "a", [](double) { return 0.0; });
  CHECK(std::ranges::min(column_of(columns(infinite_period), "a")) == near(-6 * 0.09 / 25, 0.05));
}

TEST_CASE("steps join into one result, with each point and branch once") {
  const Options options{.vary = {{"E", 0.5, 0.8}}, .set = {{"E", 0.62}}};
  const Result first = trace_branch(fishery(), options);
  const Result line = join({first, branches_from(fishery(), only(first, branch_point), options),
                            branches_from(fishery(), only(first, hopf), options)});
  clean(line, 3);
  check_points(line, {{"H", hopf_effort(8)}, {"BP", 8.0 / 9 - 0.2}});
  CHECK(line.branches[2].marks.at(0).point == 0);

  const Result plane =
      join({first, branches_from(fishery(), only(first, hopf), {.vary = {{"k", 2, 9}, {"E", 0, 0.8}}})});
  CHECK(clean(plane, 2)[1].name == "k");
  CHECK(clean(plane, 2)[1].values.back() == 8.0);
  CHECK(plane.branches[1].columns[0].name == "E");
  CHECK(plane.points.at(0).parameter("k") == 8.0);
  CHECK(from_json(to_json(plane), "joined").branches.size() == 2);
  CHECK_THROWS_AS(static_cast<void>(join({first, trace_branch(fishery().with({{"k", 7.0}}), options)})),
                  std::invalid_argument);
}

TEST_CASE(
    "a walk gives the rows and the special points of a branch in order, and only as far as it is asked") {
  const Model model = ode("par a=-18;x'=a+3*x-x^3;init x=-3");
  long steps = 0;
  Options options{.vary = {{"a", -18, 18}}, .marks = {{"x", 0.5}}};
  options.observer = [&](const Progress& progress) {
    return (steps += progress.stage == "equilibrium" ? 1 : 0) >= 0;
  };
  Walk walk(model, options);
  CHECK(steps < 10);
  double last = -infinity;
  std::vector<double> special;
  for (const BranchRow& row : walk) {
    const double x = row["x"];
    CHECK(x > last);
    CHECK(std::abs(row["a"] + 3 * x - x * x * x) < 1e-9);
    if (row.points.empty()) {
      CHECK(row.stability == (std::abs(x) > 1 ? Stability::stable : Stability::unstable));
    }
    special.insert(special.end(), row.points.size(), x);
    last = x;
  }
  CHECK(last == near(3.0));
  REQUIRE(special.size() == 3);
  CHECK(special[0] == near(-1.0));
  CHECK(special[1] == near(0.5));
  CHECK(special[2] == near(1.0));
  CHECK(walk.ending().reason == "range");
  CHECK(walk.result().doubts.empty());
}

TEST_CASE("a walk finds each special point once, wherever it falls among the steps") {
  for (int trial = 0; trial < 60; ++trial) {
    const double start = 0.62 + 1e-3 * trial;
    CAPTURE(start);
    Walk walk(fishery(), {.vary = {{"E", 0, 0.8}},
                          .set = {{"E", start}},
                          .extrema = {{"yield"}},
                          .direction = Direction::down});
    std::string labels;
    for (const BranchRow& row : walk) {
      labels += row.points.empty() ? "" : label(row.points.front().type);
    }
    CHECK(labels == "EXTH");
    CHECK(walk.result().doubts.empty());
  }
}

TEST_CASE("a walk follows cycles from a Hopf point, and its points are starts") {
  const Options options{.vary = {{"a", -0.5, 0.5}}};
  Walk walk(bautin(), only(diagram(bautin(), {.vary = options.vary, .cycles = false}), hopf), options);
  CHECK((*walk.begin())["period"] == near(2 * pi));
  const auto fold_row = std::ranges::find_if(
      walk, [](const BranchRow& row) { return !row.points.empty() && row.points[0].cycle; });
  REQUIRE(static_cast<bool>(fold_row != Walk::end()));
  CHECK((*fold_row)["a"] == near(-0.25, 1e-8));
  CHECK((*fold_row).orbit.size() == 3);
  check_graph(clean(branches_from(bautin().with({{"b", 2.0}}), (*fold_row).points[0],
                                  {.vary = {{"a", -0.5, 0}, {"b", 0.5, 1.2}}})),
              {"b", 0.5, 1.2}, "a", [](double b) { return -b * b / 4; });
}

TEST_CASE("the Jacobian and its eigenvectors at a point") {
  // At the Hopf point x = 3.5 and y = 81/32.
  const Jacobian at = jacobian(fishery().with({{"k", 3.0}}), fishery_hopf());
  CHECK(std::abs(at.by_states[0][0]) < 1e-12);
  CHECK(at.by_states[0][1] == near(-7.0 / 9));
  CHECK(at.by_states[1][0] == near(1.0 / 8));
  CHECK(column_of(at.by_parameters, "E")[1] == near(-81.0 / 32));
  const double omega = std::sqrt(7.0 / 72);
  CHECK(at.eigenvalues[0].imag() == near(omega));
  CHECK(std::abs(at.right[0][1] / at.right[0][0] - std::complex(0.0, -9 * omega / 7)) < 1e-12);
  for (const std::size_t k : {0, 1}) {
    CHECK(std::abs(std::conj(at.left[0][0]) * at.right[k][0] + std::conj(at.left[0][1]) * at.right[k][1] -
                   (k == 0 ? 1.0 : 0.0)) < 1e-12);
  }
  CHECK(std::isnan(jacobian(ode("x'=y;y'=x^2"), Values{{"x", 0}, {"y", 0}}).left[0][0].real()));
}

TEST_CASE("a tied parameter follows the others, also after a restart") {
  // The Hopf point has d + E = (k - 1) / (k + 1).
  const Model tied = tie_parameter(fishery(), "d", "E/2");
  const SpecialPoint point = fishery_hopf(tied);
  CHECK(point.parameter("E") == near(14.0 / 27));
  CHECK(value_of(point.outputs, "d") == near(7.0 / 27));
  check_graph(clean(branches_from(fishery(), point, {.vary = {{"k", 2, 9}, {"E", 0, 0.8}}})), {"k", 2, 9},
              "E", [](double k) { return (k - 1) / (k + 1) / 1.5; });
  check_graph(clean(branches_from(fishery(), point, {.vary = {{"d", 0.1, 0.5}, {"E", 0, 0.8}}})),
              {"d", 0.1, 0.5}, "E", [](double d) { return 7.0 / 9 - d; });
  CHECK(tie_parameter(tied, "k", "30*D").with({{"E", 0.4}}).rates(std::array{3.0, 0.0})[0] == near(1.5));
  CHECK(tie_parameter(fishery(), "d", "sqrt(1/16)").parameter("d") == 0.25);
  for (const char* const formula : {"2*d", "x", "t", "E/", "1/0"}) {
    CHECK_THROWS_AS(static_cast<void>(tie_parameter(fishery(), "d", formula)), std::invalid_argument);
  }
  CHECK_THROWS_AS(static_cast<void>(tie_parameter(tied, "E", "2*d")), std::invalid_argument);
}

}  // namespace
}  // namespace arcfold::test
