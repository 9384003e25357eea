#include <cmath>

#include "tests/models/reading.hpp"

namespace arcfold::test {
namespace {

Values first_range(const Model& model, const std::vector<Definition::Limits>& varied = {}) {
  const Definition::Limits range = default_box(model, varied).at(0);
  return {range.lower, range.upper};
}

TEST_CASE("a box follows the parameters, and covers their ranges") {
  const Model model = ode("#: box x=-a:max(5, 2*k)\npar k=1, a=0.1\nx'=k-a-x");
  CHECK(first_range(model) == Values{-0.1, 5});
  CHECK(first_range(model.with({{"k", 30.0}})) == Values{-0.1, 60});
  CHECK(first_range(model, {{"k", 0, 100}, {"a", 1, 3}}) == Values{-3, 200});
}

TEST_CASE("a bound is rounded outward, and is open where it is undefined") {
  const Model model = ode("#: box x=0:1/k\npar k=3\nx'=1-k*x");
  CHECK(first_range(model) == Values{0, 0.334});
  CHECK(std::isinf(first_range(model.with({{"k", 0.0}}))[1]));
  CHECK(std::isinf(first_range(model, {{"k", -1, 1}})[1]));
  CHECK(std::isinf(first_range(ode("#: box x=atanh(k):9\npar k=0.5\nx'=k-x"), {{"k", 0, 2}})[0]));
}

TEST_CASE("a bound holds neither a state nor the time") {
  check_ode_error("#: box x=0:2*x\nx'=1", "1:8:", "no state");
  check_ode_error("#: box x=0:1+t\nx'=1", "1:8:", "not the time");
}

}  // namespace
}  // namespace arcfold::test
