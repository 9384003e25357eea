// The CPU time of walking a branch row by row, over that of tracing it in one go. The two take turns, and
// each keeps its least time. Both include compiling the model and finding the start.

#include <algorithm>
#include <ctime>

#include <fmt/format.h>

#include "arcfold/analyses.hpp"
#include "arcfold/load.hpp"
#include "support/constants.hpp"

namespace arcfold::benchmark {
namespace {

template <class Work>
double seconds_of(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// `start` is the special point from which both go on, if there is one.
template <class... Start>
void compare(std::string_view name, const Model& model, const Options& options, const Start&... start) {
  double traced = infinity;
  double walked = infinity;
  long rows = 0;
  for (int round = 0; round < 40; ++round) {
    traced = std::min(traced, seconds_of([&] {
                        if constexpr (sizeof...(start) == 0) {
                          static_cast<void>(trace_branch(model, options));
                        } else {
                          static_cast<void>(branches_from(model, start..., options));
                        }
                      }));
    walked =
        std::min(walked, seconds_of([&] { rows = std::ranges::distance(Walk(model, start..., options)); }));
  }
  fmt::print("{:34}{:7}{:11.2f}{:11.2f}{:8.2f}\n", name, rows, 1e3 * traced, 1e3 * walked, walked / traced);
}

}  // namespace
}  // namespace arcfold::benchmark

int main() {  // NOLINT(bugprone-exception-escape): an error may end a benchmark.
  using namespace arcfold;
  const Model reactor = read_ode(
      "par d=0, alpha=1, beta=1.55, b=8, s=0.04\n x' = -x + d*(1-x)*exp(z)\n"
      "y' = -y + d*exp(z)*(1-x-s*y)\n z' = -z - beta*z + d*b*exp(z)*(1-x+alpha*s*y)",
      "abc");
  Options options{.vary = {{"d", 0, 0.4}},
                  .box = {{"x", 0, 1}, {"y", 0, 1}, {"z", 0, 8}},
                  .threads = 1,
                  .direction = Direction::up};
  fmt::print("{:34}{:>7}{:>11}{:>11}{:>8}\n", "", "rows", "traced ms", "walked ms", "ratio");
  benchmark::compare("abc, equilibria", reactor, options);
  benchmark::compare("abc, cycles", reactor, options,
                     trace_branch(reactor, options).points_of(PointType::hopf).at(0));
  options.largest_step = 3e-4;
  benchmark::compare("abc, equilibria in short steps", reactor, options);
}
