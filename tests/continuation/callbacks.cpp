// Callbacks as people write them, and tables, against closed forms and a plain Runge-Kutta method.

#include <numbers>

#include "arcfold/record.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

using Numbers = std::span<const double>;
using Out = std::span<double>;
using Response = std::function<double(double)>;

const Options in_box{.vary = {{"k", 0.5, 5}}, .box = {{"x", 0, 6}, {"y", 0, 6}}};
const Options without_box{.vary = in_box.vary};

double holling(double x) { return x / (1 + x); }

/// Rosenzweig and MacArthur's model, with densities in this unit. With `holling` and d = 1/2 the predator
/// invades at k = 1, and the Hopf point is at k = 3, with omega^2 = 1/6 and l1 = -sqrt(6)/10.
RateCallback predation(const Response& response, double unit = 1) {
  return [=](Numbers u, Numbers p, Out f) {
    const double eaten = response(u[0] / unit);
    f[0] = u[0] * (1 - u[0] / unit / p[0]) - eaten * u[1];
    f[1] = u[1] * (eaten - p[1]);
  };
}

Model model_of(const RateCallback& rates, double unit = 1, const CallbackOptions& options = {}) {
  return from_callback({{"x", 0.8 * unit}, {"y", 0.7 * unit}}, {{"k", 2.0}, {"d", 0.5}}, rates, options);
}

void predation_jacobian(Numbers u, Numbers p, Out a) {
  const double slope = 1 / ((1 + u[0]) * (1 + u[0]));
  std::ranges::copy(
      std::array{1 - 2 * u[0] / p[0] - u[1] * slope, -holling(u[0]), u[1] * slope, holling(u[0]) - p[1]},
      a.begin());
}

Response by_bisection(double tolerance) {
  return [=](double x) {
    double low = 0;
    double high = 1;
    while (high - low > tolerance) {
      const double middle = (low + high) / 2;
      (middle * (1 + x) > x ? high : low) = middle;
    }
    return (low + high) / 2;
  };
}

/// Its error is smooth, except where the number of steps changes.
Response by_newton(double tolerance) {
  return [=](double x) {
    double root = 0;
    for (int step = 0; step < 50 && std::abs(std::exp(root) - std::exp(holling(x))) > tolerance; ++step) {
      root -= 1 - std::exp(holling(x) - root);
    }
    return root;
  };
}

Response by_table(int pieces) {
  return [=](double x) {
    const double width = 6.0 / pieces;
    const double piece = std::clamp(std::floor(x / width), 0.0, pieces - 1.0);
    return std::lerp(holling(piece * width), holling((piece + 1) * width), x / width - piece);
  };
}

/// The period of the cycle that attracts at k = 5, by the classical Runge-Kutta method.
double period_at_five(const Response& response) {
  constexpr double h = 0.002;
  const RateCallback rates = predation(response);
  using Point = std::array<double, 2>;
  Point u{0.8, 0.7};
  double period = 0;
  double last = 0;
  for (int step = 0; step < 150'000; ++step) {
    const auto stage = [&](const Point& slope, double share) {
      Point f{};
      rates(Point{u[0] + share * h * slope[0], u[1] + share * h * slope[1]}, std::array{5.0, 0.5}, f);
      return f;
    };
    const Point a = stage({}, 0);
    const Point b = stage(a, 0.5);
    const Point c = stage(b, 0.5);
    const Point d = stage(c, 1);
    const double before = u[0];
    for (const int i : {0, 1}) {
      u.at(i) += h / 6 * (a.at(i) + 2 * b.at(i) + 2 * c.at(i) + d.at(i));
    }
    if (before < 1 && u[0] >= 1) {
      const double time = h * (step + (1 - before) / (u[0] - before));
      period = time - std::exchange(last, time);
    }
  }
  return period;
}

/// Checks for three branches of equilibria and one family, which runs from a Hopf point to this period at k
/// = 5.
void check_branches(const Result& result, double period, double tolerance) {
  CHECK(result.doubts.empty());
  REQUIRE(result.branches.size() == 4);
  const Branch& family = result.branches.back();
  REQUIRE(family.kind == "cycle");
  CHECK(family.ends[0].reason == "H");
  CHECK(column_of(family.columns, "k").back() == 5);
  CHECK(column_of(family.columns, "period").back() == near(period, tolerance));
  CHECK(column_of(family.columns, "unstable").back() == 0);
}

void check_diagram(const Result& result, double tolerance, double unit = 1) {
  static const double period = period_at_five(holling);
  check_points(result, {{"BP", 1, "transcritical"}, {"H", 3, "supercritical"}}, tolerance);
  CHECK(result.points[1].coefficient("omega") == near(std::sqrt(1.0 / 6), tolerance));
  CHECK(result.points[1].coefficient("l1") * unit * unit == near(-std::sqrt(6.0) / 10, 10 * tolerance));
  check_branches(result, period, std::max(tolerance, 1e-7));
}

TEST_CASE("a callback with an inner solve gives the whole diagram") {
  for (const auto& [inner, outer] : {std::pair(1e-8, 1e-4), std::pair(1e-6, 2e-3)}) {
    for (const Options& options : {in_box, without_box}) {
      check_diagram(diagram(model_of(predation(by_bisection(inner))), options), outer);
      check_diagram(diagram(model_of(predation(by_newton(inner))), options), outer);
    }
  }
}

TEST_CASE("so does one that works in float, and it is given few digits") {
  const Model model = model_of([](Numbers u, Numbers p, Out f) {
    const auto x = static_cast<float>(u[0]);
    const auto y = static_cast<float>(u[1]);
    f[0] = x * (1 - x / static_cast<float>(p[0])) - x * y / (1 + x);
    f[1] = y * (x / (1 + x) - static_cast<float>(p[1]));
  });
  const Result result = diagram(model, in_box);
  check_diagram(result, 2e-4);
  const double omega = result.points[1].coefficient("omega");
  CHECK(omega == std::round(omega * 1e6) / 1e6);
  CHECK(result.points[1].parameter("k") == 3);
}

TEST_CASE("densities may have any scale, and the box may be far too wide") {
  for (const double unit : {1e-6, 1e9}) {
    const Model model = model_of(predation(holling, unit), unit);
    check_diagram(diagram(model, {.vary = in_box.vary, .box = {{"x", 0, 6 * unit}, {"y", 0, 6 * unit}}}),
                  1e-9, unit);
    check_diagram(diagram(model, without_box), 1e-9, unit);
  }
  check_diagram(diagram(model_of(predation(holling, 1e-6), 1e-6),
                        {.vary = in_box.vary, .box = {{"x", 0, 1}, {"y", 0, 1}}}),
                1e-9, 1e-6);
}

TEST_CASE("a guard against negative values leaves the eigenvalues on the boundary whole") {
  const Model model = model_of([](Numbers u, Numbers p, Out f) {
    predation(holling)(std::array{std::max(u[0], 0.0), std::max(u[1], 0.0)}, p, f);
  });
  for (Options options : {in_box, without_box}) {
    check_diagram(diagram(model, options), 1e-9);
    options.vary.clear();
    const Result result = equilibria(model, options);
    REQUIRE(result.equilibria.size() == 3);
    CHECK(result.equilibria[0].eigenvalues[0].real() == near(1, 1e-9));
    CHECK(result.equilibria[0].eigenvalues[1].real() == near(-0.5, 1e-9));
    CHECK(result.equilibria[2].eigenvalues[0].real() == near(2.0 / 3 - 0.5, 1e-9));
  }
}

TEST_CASE("a callback is never called outside the box or the range") {
  int outside = 0;
  const Model model = model_of([&](Numbers u, Numbers p, Out f) {
    if (!(u[0] >= 0 && u[0] <= 6 && u[1] >= 0 && u[1] <= 6 && p[0] >= 0.5 && p[0] <= 5)) {
      ++outside;
      throw std::domain_error("out of range");
    }
    predation(holling)(u, p, f);
  });
  check_diagram(diagram(model, in_box), 1e-9);
  CHECK(cycles(model.with({{"k", 4.0}}), {.box = in_box.box}).cycles.size() == 1);
  CHECK(outside == 0);
  SUBCASE("without a box, an exception means that there is no value") {
    const Result result = diagram(model, without_box);
    check_diagram(result, 1e-9);
    CHECK(warns(result, "out of range"));
  }
  SUBCASE("within the box it is the caller's") {
    CHECK_THROWS_AS(
        static_cast<void>(diagram(model, {.vary = in_box.vary, .box = {{"x", 0, 9}, {"y", 0, 6}}})),
        std::domain_error);
  }
}

TEST_CASE("a table gives the diagram of its broken line, in every form of model") {
  // Around x = 1 the response is a line of this slope, so the equilibrium and its trace have closed forms.
  const double slope = (holling(1.05) - holling(0.9)) / 0.15;
  const double prey = 0.9 + (0.5 - holling(0.9)) / slope;
  const double hopf = prey * (2 - 2 * slope * prey) / (1 - 2 * slope * prey);
  const Model recorded = record([](Equations& e) {
    const auto [x, y] = e.states({{"x", 0.8}, {"y", 0.7}});
    std::vector<double> knots;
    std::vector<double> values;
    for (int k = 0; k <= 40; ++k) {
      values.push_back(holling(knots.emplace_back(0.15 * k)));
    }
    const Expression eaten = interpolate(x, knots, values);
    e.rate(x, x * (1 - x / e.parameter("k", 2.0)) - eaten * y);
    e.rate(y, y * (eaten - 0.5));
  });
  const Model file =
      ode("par k=2; table f % 41 0 6 t/(1+t); x'=x*(1-x/k)-f(x)*y; y'=y*(f(x)-0.5); init x=0.8, y=0.7");
  for (const Model& model : {model_of(predation(by_table(40))), recorded, file}) {
    Result result = diagram(model, in_box);
    check_branches(result, period_at_five(by_table(40)), 1e-4);
    std::erase_if(result.points, [](const SpecialPoint& point) { return point.type == PointType::kink; });
    // The Hopf point of a linear response is subcritical, so the family turns once it has met the knots.
    REQUIRE(result.points.size() == 3);
    check_points(result, {{"BP", prey}, {"LPC", result.points[1].parameter("k")}, {"H", hopf, "subcritical"}},
                 1e-7);
    const double fold = result.points[1].parameter("k");
    CHECK(cycles(model.with({{"k", fold - 0.002}}), {.box = in_box.box}).cycles.empty());
    CHECK(cycles(model.with({{"k", fold + 0.002}}), {.box = in_box.box}).cycles.size() == 2);
  }
}

TEST_CASE("a table in a callback may be fine, or have a knot at the equilibrium") {
  check_diagram(diagram(model_of(predation(by_table(1000))), in_box), 5e-3);
  const Result result = diagram(model_of(predation(by_table(24))), in_box);
  check_branches(result, period_at_five(by_table(24)), 1e-4);
  CHECK(result.points_of(PointType::cycle_branch_point).empty());
  REQUIRE(result.points_of(PointType::hopf).size() == 1);
  CHECK(std::isnan(result.points_of(PointType::hopf)[0].coefficient("l1")));
}

TEST_CASE("a branch of a callback turns at a knot") {
  const Model model = from_callback({{"x", 0.5}}, {{"h", 0.1}}, [](Numbers u, Numbers p, Out f) {
    f[0] = by_table(12)(u[0]) - 0.23 * u[0] - p[0];
  });
  const Result result = diagram(model, {.vary = {{"h", 0.01, 0.5}}, .box = {{"x", 0, 6}}});
  check_points(result, {{"KINK", holling(1) - 0.23}}, 1e-6);
  CHECK(result.branches.size() == 1);
  CHECK(result.doubts.empty());
}

/// A closed SIRS epidemic, whose recovered are counted in pairs. It invades at b = 0.2.
template <class Real>
void epidemic(Numbers u, Numbers p, Out f) {
  const auto infected = static_cast<Real>(p[0] * u[0] * u[1]);
  const auto recovered = static_cast<Real>(0.2 * u[1]);
  const auto waned = static_cast<Real>(0.1 * u[2]);
  std::ranges::copy(std::array{waned - infected, infected - recovered, (recovered - waned) / 2}, f.begin());
}

TEST_CASE("the totals that a callback conserves are found") {
  const std::vector<Assignment> start{{"s", 0.99}, {"i", 0.01}, {"r", 0.0}};
  const std::vector<Range> cube{{"s", 0, 1}, {"i", 0, 1}, {"r", 0, 1}};
  const JacobianCallback jacobian = [](Numbers u, Numbers p, Out a) {
    std::ranges::copy(
        std::array{-p[0] * u[1], -p[0] * u[0], 0.1, p[0] * u[1], p[0] * u[0] - 0.2, 0.0, 0.0, 0.1, -0.05},
        a.begin());
  };
  for (const Model& model : {from_callback(start, {{"b", 0.5}}, epidemic<double>),
                             from_callback(start, {{"b", 0.5}}, epidemic<float>),
                             from_callback(start, {{"b", 0.5}}, epidemic<double>, {.jacobian = jacobian})}) {
    for (const std::vector<Range>& box : {cube, std::vector<Range>{}}) {
      const Result result = diagram(model, {.vary = {{"b", 0.05, 1}}, .box = box});
      check_points(result, {{"BP", 0.2, "transcritical"}}, 1e-4);
      CHECK(result.branches.size() == 2);
      CHECK(result.doubts.empty());
      CHECK(result.search.front().find("total_s = s + i + 2*r") != std::string::npos);
    }
    check_points(diagram(model, {.vary = {{"total_s", 0.1, 0.9}}, .box = cube}), {{"BP", 0.4}}, 1e-4);
  }
  SUBCASE("a slow leak is no noise") {
    const Model leaky = from_callback(start, {{"b", 0.5}}, [](Numbers u, Numbers p, Out f) {
      epidemic<double>(u, p, f);
      f[0] += 1e-10 * (1 - u[0]);
    });
    CHECK(equilibria(leaky, {.box = cube}).model.parameters.size() == 1);
  }
}

TEST_CASE("a Jacobian and the noise can be given") {
  int calls = 0;
  const JacobianCallback counted = [&](Numbers u, Numbers p, Out a) {
    ++calls;
    predation_jacobian(u, p, a);
  };
  check_diagram(diagram(model_of(predation(holling), 1, {.jacobian = counted}), in_box), 1e-9);
  CHECK(calls > 1000);
  const Result noisy = diagram(model_of(predation(holling), 1, {.noise = 1e-7}), in_box);
  check_diagram(noisy, 1e-4);
  CHECK(warns(noisy, "1e-07"));
  const JacobianCallback transposed = [](Numbers u, Numbers p, Out a) {
    predation_jacobian(u, p, a);
    std::swap(a[1], a[2]);
  };
  CHECK_THROWS_WITH(
      static_cast<void>(diagram(model_of(predation(holling), 1, {.jacobian = transposed}), in_box)),
      doctest::Contains("the given Jacobian is not that of the rates"));
  CHECK_THROWS_AS(static_cast<void>(model_of(predation(holling), 1, {.noise = -1})), std::invalid_argument);
}

TEST_CASE("a parameter of a callback can be tied, with or without its Jacobian") {
  // With x = d/(1 - d), the predator invades at k = x and the Hopf point is at k = 1 + 2x.
  for (const JacobianCallback& jacobian : {JacobianCallback(), JacobianCallback(predation_jacobian)}) {
    const Model model = tie_parameter(model_of(predation(holling), 1, {.jacobian = jacobian}), "k", "6*d");
    check_points(diagram(model, {.vary = {{"d", 0.1, 0.9}}, .box = in_box.box, .cycles = false}),
                 {{"H", 1.0 / 3}, {"H", 0.5}, {"BP", 5.0 / 6}}, 1e-9);
  }
}

TEST_CASE("noise makes no false folds of cycles, and hides no true one") {
  // r' = r (m + r^2 - r^4) has a Hopf point at m = 0 and a fold of cycles at m = -1/4.
  const Model model = from_callback({{"x", 0.1}, {"y", 0.0}}, {{"m", -0.1}}, [](Numbers u, Numbers p, Out f) {
    const auto square = static_cast<float>(u[0] * u[0] + u[1] * u[1]);
    const double growth = p[0] + square - square * square;
    f[0] = static_cast<float>(growth * u[0] - u[1]);
    f[1] = static_cast<float>(growth * u[1] + u[0]);
  });
  const Result result = diagram(model, {.vary = {{"m", -0.5, 0.5}}, .box = {{"x", -2, 2}, {"y", -2, 2}}});
  check_points(result, {{"LPC", -0.25}, {"H", 0, "subcritical"}}, 1e-4);
  CHECK(result.points[0].coefficient("period") == near(2 * std::numbers::pi, 1e-4));
  CHECK(result.doubts.empty());
}

TEST_CASE("a noisy callback has curves in two parameters") {
  const Result result =
      diagram(model_of(predation(by_bisection(1e-7))),
              {.vary = {{"k", 0.5, 5}, {"d", 0.3, 0.7}}, .box = in_box.box, .cycles = false});
  REQUIRE(result.branches.size() == 2);
  for (const Branch& curve : result.branches) {
    const auto& d = column_of(curve.columns, "d");
    for (std::size_t row = 0; row < d.size(); ++row) {
      const double prey = d[row] / (1 - d[row]);
      CHECK(column_of(curve.columns, "k")[row] == near(curve.kind == "H" ? 1 + 2 * prey : prey, 1e-3));
    }
  }
}

TEST_CASE("a recorded model has outputs and tables") {
  const auto with = [](const std::string& name, const std::vector<double>& knots) {
    return record([&](Equations& e) {
      const Expression x = e.state("x", 1.0);
      e.rate(x, interpolate(x, knots, {4, 2, -4}));
      e.output(name, 3 * x + interpolate(5.0, {0, 1}, {0, 2}));
    });
  };
  const Model model = with("yield", {0, 1, 4});
  CHECK(model.rates(std::array{-1.0})[0] == near(6));
  CHECK(model.rates(std::array{5.0})[0] == near(-6));
  const Result result = equilibria(with("yield", {0, 1, 3}), {.box = {{"x", 0, 3}}});
  REQUIRE(result.equilibria.size() == 1);
  CHECK(value_of(result.equilibria[0].outputs, "yield") == near(15));
  CHECK_THROWS_WITH(with("x", {0, 1, 3}), doctest::Contains("a name of its own"));
  CHECK_THROWS_WITH(with("yield", {0, 1, 1}), doctest::Contains("must rise"));
  CHECK_THROWS_WITH(with("yield", {0, 1}), doctest::Contains("as many of each"));
}

}  // namespace
}  // namespace arcfold::test
