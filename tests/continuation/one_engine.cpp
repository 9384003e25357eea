// The parts that plug into the engine: either linear algebra, other boundary conditions, and curves of
// cycles.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "continuation/collocation/single_cycle.hpp"
#include "continuation/equilibria/equilibrium_branches.hpp"
#include "continuation/steps/step.hpp"
#include "tests/continuation/expectations.hpp"
#include "tests/continuation/solved_models.hpp"

namespace arcfold::test {
namespace {

/// The branch through the start state, by dense or by sparse linear algebra.
Result branch_by(Algebra algebra, const Model& model, const Range& range) {
  const Problem problem(model, {.threads = 1}, {range}, algebra);
  REQUIRE(problem.is_sparse() == (algebra == Algebra::either));
  DiagramBuilder diagram(problem.new_result("diagram"));
  explore(problem, diagram,
          plan_of({seed_of_branch(problem, diagram, {{Face(problem.states()), problem.starts().front()}})}));
  Result result = std::move(diagram).finish();
  close_result(problem, result);
  CHECK(result.doubts.empty());
  return result;
}

TEST_CASE("dense and sparse linear algebra give the same points, coefficients and stability") {
  // A line of 149 cells with zero ends loses stability where p + 100 (2 cos(k pi / 150) - 2) = 0. Beside it,
  // an oscillator has a Hopf point at p = 0.1 with l1 = -2, and s' = 0.3 - p - s^2 has a fold at p = 0.3.
  const Model model =
      ode("par p=0.01;u0=0;u150=0;u[1..149]'=p*u[j]-u[j]^3+100*(u[j-1]-2*u[j]+u[j+1]);"
          "x'=(p-0.1)*x-y-x*(x^2+y^2);y'=x+(p-0.1)*y-y*(x^2+y^2);s'=0.3-p-s^2;init s=0.5385164807");
  const auto threshold = [](int k) { return 200 * (1 - std::cos(k * pi / 150)); };
  const Result dense = branch_by(Algebra::dense, model, {"p", 0, 0.35});
  const Result sparse = branch_by(Algebra::either, model, {"p", 0, 0.35});
  for (const Result* result : {&dense, &sparse}) {
    check_points(*result,
                 {{"BP", threshold(1), "pitchfork"},
                  {"BP", threshold(1), "pitchfork"},
                  {"H", 0.1, "supercritical"},
                  {"H", 0.1, "supercritical"},
                  {"BP", threshold(2), "pitchfork"},
                  {"BP", threshold(2), "pitchfork"},
                  {"LP", 0.3}},
                 1e-9);
    CHECK(result->points[2].coefficient("l1") == near(-2.0, 1e-7));
    REQUIRE(result->branches.size() == 1);
    const Table& columns = result->branches[0].columns;
    // The two ends are at p = 0, on the stable and on the unstable half of the fold.
    CHECK(column_of(columns, "unstable").front() + column_of(columns, "unstable").back() == 1);
    CHECK(std::ranges::max(column_of(columns, "unstable")) == 5);
  }
  CHECK(sparse.points.back().coefficient("a") == near(dense.points.back().coefficient("a"), 1e-7));
}

TEST_CASE("branch points that lie close together are all kept") {
  // Ten patches with closed ends, at the state 0, have the eigenvalues r - 1 + 0.02 (2 cos(k pi / 10) - 2).
  const Result result =
      trace_branch(ode("par r=0.5;u0=u1;u11=u10;u[1..10]'=(r-1)*u[j]-u[j]^2+0.02*(u[j-1]-2*u[j]+u[j+1])"),
                   {.vary = {{"r", 0.5, 3}}});
  std::vector<Expected> expected;
  expected.reserve(10);
  for (int k = 0; k < 10; ++k) {
    expected.push_back({"BP", 1 + 0.04 * (1 - std::cos(k * pi / 10))});
  }
  check_points(result, expected);
  CHECK(result.doubts.empty());
}

TEST_CASE("a pitchfork is found however unlike the scales of the states are") {
  // The equilibria of the damped Duffing oscillator have y = 0, so y keeps the scale of the box and x does
  // not.
  for (const double size : {1.0, 2.0, 3.0, 4.0, 5.0, 10.0}) {
    CAPTURE(size);
    const Result result = branches("par a=0;x'=y;y'=a*x-x^3-0.5*y", {"a", -1, 1},
                                   {{"x", -size, size}, {"y", -1.5 * size, 1.5 * size}});
    check_points(result, {{"BP", 0, "pitchfork"}});
    CHECK(result.doubts.empty());
  }
}

/// x(1) = -x(0).
class Antiperiodic final : public BoundaryConditions {
 public:
  void linearise(const Vector& start, const Vector& end, const Eigen::Ref<const Vector>& /*head*/,
                 Linearised& out) const override {
    out.value = end + start;
    out.by_start.setIdentity();
    out.by_end.setIdentity();
  }
};

TEST_CASE("collocation solves with other boundary conditions than periodic ones") {
  // The cycle is the circle of radius 2, with angular speed 3. Half of it takes the time pi / 3.
  const Problem problem(ode("x'=x*(4-x^2-y^2)-3*y;y'=y*(4-x^2-y^2)+3*x"), {}, {});
  Collocation collocation(problem, LogTransform(problem.system(), Eigen::Vector2d(1.0, 1.0)),
                          std::make_shared<Antiperiodic>());
  const Mesh mesh(Vector::LinSpaced(11, 0.0, 1.0), 2, 0);
  Orbit half{mesh, mesh.sample(Vector::Constant(1, std::log(1.2)), [](double phase, Vector& x) {
               x = 1.8 * Eigen::Vector2d(std::cos(2.9 * phase), std::sin(2.9 * phase));
             })};
  REQUIRE(static_cast<bool>(correct_cycle(collocation, half, {})));
  CHECK(half.mesh.period(half.u) == near(pi / 3, 1e-10));
  Vector start;
  Vector end;
  half.mesh.ends(half.u, start, end);
  CHECK(start.norm() == near(2.0, 1e-10));
  CHECK((start + end).norm() < 1e-10);
}

/// Checks that the plane has one curve of this kind, which crosses the whole range of q with p = f(q).
void check_curve(const Result& plane, PointType type, const std::function<double(double)>& f) {
  REQUIRE(std::ranges::count(plane.branches, label(type), &Branch::kind) == 1);
  const Table& columns = std::ranges::find(plane.branches, label(type), &Branch::kind)->columns;
  const auto& q = column_of(columns, "q");
  for (std::size_t row = 0; row < q.size(); ++row) {
    CHECK(std::abs(column_of(columns, "p")[row] - f(q[row])) < 1e-7);
    CHECK(column_of(columns, "period")[row] == near(2 * pi, 1e-8));
  }
  CHECK(std::ranges::min(q) == plane.settings.vary[1].lower);
  CHECK(std::ranges::max(q) == plane.settings.vary[1].upper);
}

Result plane_across_circle(const std::string& u, const std::string& v, const Range& p) {
  return diagram(across_circle(u, v), {.vary = {p, {"q", 0.2, 0.6}}, .budget = {.switching_depth = 0}});
}

TEST_CASE("a curve of period doublings lies where its closed form says") {
  // In a frame that turns half as fast as the cycle the rates are p + q^2 and p - q^2, so the multipliers are
  // -exp(2 pi (p + q^2)) and -exp(2 pi (p - q^2)).
  const Result plane =
      plane_across_circle("(p+q^2*x)*u+(q^2*y-0.5)*v", "(q^2*y+0.5)*u+(p-q^2*x)*v", {"p", -0.5, -0.01});
  check_curve(plane, PointType::period_doubling, [](double q) { return -q * q; });
}

TEST_CASE("a curve of torus bifurcations lies where its closed form says") {
  // On the cycle the multipliers are exp(2 pi (p + q^2 + 0.3 i)) and its conjugate.
  const Result plane =
      plane_across_circle("(p+q^2*(x^2+y^2))*u-0.3*v", "0.3*u+(p+q^2*(x^2+y^2))*v", {"p", -0.5, -0.01});
  check_curve(plane, PointType::torus, [](double q) { return -q * q; });
}

}  // namespace
}  // namespace arcfold::test
