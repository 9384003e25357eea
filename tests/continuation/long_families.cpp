// Families of cycles that are long or endless, and the effort that they get.

#include <doctest/doctest.h>

#include "continuation/problem/monitor.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

Result burster(double lower, double upper, const Budget& budget) {
  return diagram(
      ode("par i=0;x'=y-x^3+3*x^2-z+i;y'=1-5*x^2-y;z'=0.01*(4*(x+1.6)-z);init x=-1.6,y=-11.8"),
      {.vary = {{"i", lower, upper}}, .box = {{"x", -3, 4}, {"y", -60, 5}, {"z", -2, 30}}, .budget = budget});
}

std::ptrdiff_t count_ends(const Result& result, const std::string& reason) {
  return std::ranges::count_if(result.branches, [&](const Branch& branch) {
    return std::ranges::count(branch.ends, reason, &BranchEnd::reason) > 0;
  });
}

/// The values that these tests look for are from AUTO-07p.
bool has_point(const Result& result, PointType type, double value) {
  return std::ranges::any_of(result.points_of(type), [=](const SpecialPoint& point) {
    return std::abs(point.parameters.front().value - value) < 1e-6;
  });
}

}  // namespace

TEST_CASE("a family that snakes ends, and leaves effort for the others") {
  const Result result = burster(5.1, 5.6, {.switching_depth = 1});
  CHECK(count_ends(result, "snaking") == 1);
  CHECK(count_ends(result, "limit") == 0);
  CHECK(has_point(result, PointType::cycle_fold, 5.301876096));
  CHECK(has_point(result, PointType::period_doubling, 5.299743994));
}

TEST_CASE("a doubled burst ends where it becomes the single one again") {
  const Result result = burster(0, 30, {.switching_depth = 1});
  CHECK(has_point(result, PointType::period_doubling, 1.347990206));
  CHECK(result.points_of(PointType::cycle_branch_point).empty());
  CHECK(count_ends(result, "loop") == 0);
}

TEST_CASE("a family that only just reaches into the range is found") {
  // The cycle is born at p = -1, and ends in a loop at p = -0.8645 (shooting from the saddle gives
  // -0.864545).
  const Result result = diagram(ode("par p=0;x'=y;y'=p*y+x-x^2+x*y"),
                                {.vary = {{"p", -0.867, 2}}, .box = {{"x", -1, 2}, {"y", -2, 2}}});
  check_points(result, {{"HOM", -0.864545}}, 1e-5);
}

TEST_CASE("a task earns effort by its progress, up to a limit and for itself alone") {
  Monitor all({}, 1.0, true);
  Monitor task = all.fork();
  task.begin_budget(1e-6);
  task.earn(0.01);
  task.spend(1e8);
  CHECK(task.has_budget());
  task.earn(1.0);
  task.spend(4e9);
  CHECK(!task.has_budget());
  task.renew_earnings();
  CHECK(task.has_budget());

  Monitor plane({}, 1.0, false);
  plane.begin_budget(1e-6);
  plane.earn(1.0);
  plane.spend(1e8);
  CHECK(!plane.has_budget());
}

}  // namespace arcfold::test
