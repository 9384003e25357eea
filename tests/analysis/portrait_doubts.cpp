#include <algorithm>

#include <doctest/doctest.h>

#include "arcfold/analyses.hpp"
#include "arcfold/load.hpp"
#include "arcfold/portrait.hpp"

using namespace arcfold;

namespace {

/// With dry friction on a moving belt, the mass sticks at y = 1, where the equations have no solution.
Model belt() { return read_ode("x' = y\ny' = -x + 0.3*y - 0.5*sign(y - 1)\ninit x=1.2", "belt.ode"); }

Options boxed() { return {.box = {{"x", -4, 4}, {"y", -4, 4}}}; }

}  // namespace

TEST_CASE("a portrait has the doubts of its search and of its orbits, each worded once") {
  const Result search = cycles(belt(), boxed());
  const Result result = portrait(belt(), {}, boxed());
  REQUIRE(!search.doubts.empty());
  for (const Doubt& doubt : search.doubts) {
    CHECK(std::ranges::count(result.doubts, doubt.message, &Doubt::message) == 1);
  }
  REQUIRE(result.doubts.size() == search.doubts.size() + 1);
  CHECK(result.doubts.back().code == DoubtCode::integration_failed);
  CHECK(result.warnings.size() == search.warnings.size() + 1);
}

TEST_CASE("a portrait that is stopped in its search stays stopped") {
  Options options = boxed();
  long calls = 0;
  options.observer = [&](const Progress&) { return ++calls != 2; };
  const Result result = portrait(belt(), {.basins = true}, options);
  CHECK(calls == 2);
  CHECK(result.status == Status::interrupted);
  CHECK(std::ranges::count(result.doubts, DoubtCode::interrupted, &Doubt::code) == 1);
  CHECK(result.warnings.size() == 1);
}
