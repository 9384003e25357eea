// The CPU time of a smooth callback's diagram over that of the same model recorded. It fails above 10.

#include <algorithm>
#include <cmath>
#include <ctime>

#include <fmt/core.h>

#include "arcfold/analyses.hpp"
#include "arcfold/record.hpp"

namespace {

using namespace arcfold;

double seconds_of(const Model& model, const Options& options, std::size_t& points) {
  const std::clock_t start = std::clock();
  points = diagram(model, options).points.size();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// `rates` serves both kinds of number. Returns whether the callback finds the same points within the target.
template <class Rates>
bool compare(const char* name, const std::vector<Assignment>& states, Options options, Rates rates) {
  options.threads = 1;
  const Assignment parameter{options.vary.front().name, options.vary.front().lower};
  const Model recorded = record([&](Equations& e) {
    std::vector<Expression> x(states.size());
    std::ranges::transform(states, x.begin(),
                           [&](const Assignment& each) { return e.state(each.name, each.value); });
    std::vector<Expression> f(x.size());
    rates(x, e.parameter(parameter.name, parameter.value), f);
    for (std::size_t i = 0; i < x.size(); ++i) {
      e.rate(x[i], f[i]);
    }
  });
  const Model callback =
      from_callback(states, {parameter}, [&](auto x, auto p, auto f) { rates(x, p[0], f); });
  // The runs alternate, and the fastest of each counts.
  double of_record = INFINITY;
  double of_callback = INFINITY;
  std::size_t expected = 0;
  std::size_t found = 0;
  for (int run = 0; run < 5; ++run) {
    of_record = std::min(of_record, seconds_of(recorded, options, expected));
    of_callback = std::min(of_callback, seconds_of(callback, options, found));
  }
  fmt::print("{:22} recorded {:6.1f} ms, callback {:6.1f} ms, ratio {:.1f}, points {} and {}\n", name,
             1e3 * of_record, 1e3 * of_callback, of_callback / of_record, expected, found);
  return found == expected && of_callback <= 10 * of_record;
}

}  // namespace

int main() {
  const bool predation = compare("Rosenzweig-MacArthur", {{"x", 0.8}, {"y", 0.7}},
                                 {.vary = {{"k", 0.5, 5}}, .box = {{"x", 0, 6}, {"y", 0, 6}}},
                                 [](const auto& u, const auto& k, auto& f) {
                                   f[0] = u[0] * (1 - u[0] / k) - u[0] * u[1] / (1 + u[0]);
                                   f[1] = u[1] * (u[0] / (1 + u[0]) - 0.5);
                                 });
  const bool neuron = compare(
      "Morris-Lecar", {{"v", -30.0}, {"w", 0.1}},
      {.vary = {{"i", 0, 300}}, .box = {{"v", -80, 60}, {"w", 0, 1}}},
      [](const auto& u, const auto& i, auto& f) {
        using std::cosh;
        using std::tanh;
        const auto& v = u[0];
        f[0] = (i - 2 * (v + 60) - 8 * u[1] * (v + 84) - 2.2 * (1 + tanh((v + 1.2) / 18)) * (v - 120)) / 20;
        f[1] = 0.04 * ((1 + tanh((v - 2) / 30)) / 2 - u[1]) * cosh((v - 2) / 60);
      });
  const bool convection =
      compare("Lorenz", {{"x", 1.0}, {"y", 1.0}, {"z", 1.0}},
              {.vary = {{"r", 0.5, 30}}, .box = {{"x", -30, 30}, {"y", -30, 30}, {"z", -5, 60}}},
              [](const auto& u, const auto& r, auto& f) {
                f[0] = 10 * (u[1] - u[0]);
                f[1] = u[0] * (r - u[2]) - u[1];
                f[2] = u[0] * u[1] - 8 * u[2] / 3;
              });
  const bool epidemic = compare("SIRS", {{"s", 0.99}, {"i", 0.01}, {"r", 0.0}},
                                {.vary = {{"b", 0.05, 1}}, .box = {{"s", 0, 1}, {"i", 0, 1}, {"r", 0, 1}}},
                                [](const auto& u, const auto& b, auto& f) {
                                  f[0] = 0.05 * u[2] - b * u[0] * u[1];
                                  f[1] = b * u[0] * u[1] - 0.2 * u[1];
                                  f[2] = 0.2 * u[1] - 0.05 * u[2];
                                });
  return epidemic && predation && neuron && convection ? 0 : 1;
}
