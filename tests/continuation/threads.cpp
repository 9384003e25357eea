#include <atomic>
#include <numeric>

#include "arcfold/json.hpp"
#include "core/parallel/in_order.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

void check_same_for_any_threads(const Model& model, Options options) {
  options.threads = 1;
  const Result serial = diagram(model, options);
  CHECK(serial.branches.size() > 1);
  for (const int threads : {2, 5}) {
    CAPTURE(threads);
    options.threads = threads;
    const bool is_same = to_json(diagram(model, options)) == to_json(serial);
    CHECK(is_same);
  }
}

TEST_CASE("jobs commit in their order, and an exception comes at its turn") {
  std::vector<Index> order;
  const auto prepare = [&](Index i) -> Job {
    return [&, i]() -> Commit {
      if (i == 700) {
        throw std::runtime_error("job 700");
      }
      return [&, i] { order.push_back(i); };
    };
  };
  CHECK_THROWS_WITH(run_in_order(1000, 4, prepare), "job 700");
  std::vector<Index> expected(700);
  std::iota(expected.begin(), expected.end(), 0);
  CHECK(order == expected);
}

TEST_CASE("families of cycles do not depend on the number of threads") {
  check_same_for_any_threads(load_model("catalytic"), {});
  check_same_for_any_threads(load_model("lorenz"), {});
}

TEST_CASE("nor do they where the effort runs out") {
  const Options options{.budget = {.effort = 2e-3}};
  CHECK(warns(diagram(load_model("lorenz"), options), "effort"));
  check_same_for_any_threads(load_model("lorenz"), options);
}

TEST_CASE("a diagram in two parameters does not depend on the number of threads") {
  check_same_for_any_threads(load_model("harvest").with({{"c", 1.0}, {"m", 10.0}, {"h", 0.00065}}),
                             {.vary = {{"q", 0.4, 0.9}, {"p", 0.8, 2}}, .box = {{"x", 0, 4}, {"y", 0, 8}}});
}

TEST_CASE("branches of equilibria do not depend on the number of threads") {
  const Options options{.vary = {{"p", 0, 12}}, .cycles = false, .budget = {.boxes = 0}};
  check_same_for_any_threads(ode("par p=0;u0=0;u10=0;u[1..9]'=p*u[j]-u[j]^3+12*(u[j-1]-2*u[j]+u[j+1])"),
                             options);
  check_same_for_any_threads(ode("par p=0;u0=0;u200=0;u[1..199]'=p*u[j]-u[j]^3+4000*(u[j-1]-2*u[j]+u[j+1])"),
                             options);
}

TEST_CASE("the observer is never called from two threads at once, and can stop them all") {
  std::atomic<int> inside = 0;
  bool overlapped = false;
  long last = 0;
  const auto observer = [&](const Progress& progress) {
    overlapped = overlapped || ++inside > 1;
    last = progress.steps;
    --inside;
    return progress.steps < 3000;
  };
  const Result result =
      diagram(load_model("harvest"),
              {.vary = {{"q", 0.01, 0.1}, {"p", 0.1, 0.3}}, .observer = observer, .threads = 4});
  CHECK_FALSE(overlapped);
  CHECK(last == 3000);
  CHECK(result.status == Status::interrupted);
}

}  // namespace
}  // namespace arcfold::test
