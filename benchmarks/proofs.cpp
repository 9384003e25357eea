// The CPU time of proofs on one thread, and the share of random models whose cycles are counted.
// Usage: benchmark_proofs [SEED [COUNT]]

#include <algorithm>
#include <ctime>
#include <random>

#include <fmt/format.h>
#include <sys/resource.h>

#include "arcfold/analyses.hpp"
#include "arcfold/load.hpp"

namespace arcfold::benchmark {
namespace {

constexpr double time_limit = 20.0;

struct Timed {
  Result result;
  double seconds = 0.0;
};

Timed timed(const std::function<Result(const Options&)>& analysis, Options options, bool proves) {
  options.threads = 1;
  options.prove = proves;
  options.budget.seconds = time_limit;
  const std::clock_t start = std::clock();
  Result result = analysis(options);
  return {std::move(result), static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC};
}

/// Returns whether it was proved.
bool compare(std::string_view name, const std::function<Result(const Options&)>& analysis,
             const Options& options) {
  const double plain = timed(analysis, options, false).seconds;
  const auto [result, seconds] = timed(analysis, options, true);
  const bool is_proved = result.points.size() + result.cycles.size() > 0 &&
                         std::ranges::all_of(result.points, &SpecialPoint::proved) &&
                         std::ranges::all_of(result.cycles, &Cycle::proved) &&
                         (result.cycles_complete || result.cycles.empty() || result.model.dimension > 2);
  fmt::print("{:44}{:10.3f}{:10.3f}{:8.1f}{}\n", name, plain, seconds, seconds / plain,
             is_proved ? "" : "  not proved");
  return is_proved;
}

bool time_proofs() {
  const Model harvest = catalogue_model("harvest");
  const Model rossler = read_ode("x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-2.5)\ninit x=1,y=1", "rossler");
  const auto locating = [&](const Target& target) {
    return [&harvest, target](const Options& options) { return locate(harvest, target, options); };
  };
  const auto counting = [](const Model& model) {
    return [&model](const Options& options) { return cycles(model, options); };
  };
  const std::vector<Range> box{{"x", 0, 4}, {"y", 0, 8}};
  const auto near_degenerate = [](double p, double q) {
    return std::vector<Assignment>{{"p", p}, {"q", q}, {"c", 1.0}, {"m", 10.0}, {"h", 0.00065}};
  };
  fmt::print("{:44}{:>10}{:>10}{:>8}\n", "CPU seconds", "numerical", "proved", "ratio");
  const std::array outcomes{
      compare("harvest, the Hopf point", locating({PointType::hopf, {"p"}}), {}),
      compare("harvest, the GH point", locating({PointType::generalised_hopf, {"p", "q"}}),
              {.set = near_degenerate(1.16, 0.61), .from = {{{"x", 0.11}, {"y", 0.68}}}, .cycles = false}),
      compare("Rossler, one cycle", counting(rossler), {}),
      compare("harvest, exactly one cycle", counting(harvest),
              {.box = {{"x", 0, 10}, {"y", 0, 5}}, .set = {{"p", 0.24}}}),
      compare("harvest, exactly two cycles", counting(harvest),
              {.box = box, .set = near_degenerate(1.5, 0.7165)})};
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("The peak memory was {} MB.\n\n", usage.ru_maxrss / 1024);
  return std::ranges::count(outcomes, false) == 0;
}

/// A model of one of three families, with its box. Its parameters are uniform in their logarithms. The
/// predator's death rate is set from the prey's density at which it breaks even, so that most sets have
/// coexistence.
std::string random_model(int family, std::mt19937_64& engine) {
  const auto draw = [&](double low, double high) {
    const double share = std::ldexp(static_cast<double>(engine() >> 11U), -53);
    return std::stod(fmt::format("{:.4g}", low * std::pow(high / low, share)));
  };
  if (family == 2) {
    // The prey's nullcline passes through the drawn equilibrium.
    const double m = draw(1.2, 10);
    const double x = 1 / (m - 1);
    const double y = draw(0.2, 2);
    const double c = draw(0.2, 2);
    const double q = draw(0.05, 1.5) * c * y / (x * (1 + x));
    const double h = draw(1e-3, 0.3) * q * x * x;
    const double p = (1 + y) * (q * x + c * y / (1 + x) + h / x);
    return fmt::format(
        "#: box x=0:{:.4g},y=0:{:.4g}\nx'=x*({:.5g}/(1+y)-{:.4g}*x-{}*y/(1+x))-{:.4g}\ny'=y*({}*x/(1+x)-1)",
        1.2 * p / q, 10 * y, p, q, c, h, m);
  }
  const double capacity = draw(1, 15);
  const double even = draw(0.08, 0.8) * capacity;
  const double gain = draw(0.2, 3);
  const double death = gain * even / (1 + even);
  return fmt::format("#: box x=0:{:.4g},y=0:{:.4g}\nx'=x*(1-x/{})-x*y/(1+x)\ny'=y*({}*x/(1+x)-{:.4g}-{}*y)",
                     1.2 * capacity, (1 + gain) * (2 + 2 * capacity), capacity, gain, death,
                     family == 0 ? 0.0 : draw(1e-3, 0.2) * gain);
}

void count_random_models(unsigned seed, int count) {
  std::mt19937_64 engine(seed);
  int proved = 0;
  int with_cycles = 0;
  std::vector<double> times;
  for (int k = 0; k < count; ++k) {
    const std::string text = random_model(k % 3, engine);
    const Model model = read_ode(text, "random");
    const auto [result, seconds] =
        timed([&](const Options& options) { return cycles(model, options); }, {}, true);
    proved += result.cycles_complete ? 1 : 0;
    with_cycles += result.cycles.empty() ? 0 : 1;
    times.push_back(seconds);
    if (!result.cycles_complete) {
      fmt::print("{}\n{}\n\n", text,
                 result.proofs.empty() ? "The search was stopped." : result.proofs.back());
    }
  }
  std::ranges::sort(times);
  fmt::print(
      "The count is proved within {} s for {} of {} Rosenzweig-MacArthur, Bazykin and harvest models; {} "
      "have cycles.\n"
      "It took {:.2f} s in the median, and at most {:.1f} s.\n",
      time_limit, proved, count, with_cycles, times.at(times.size() / 2), times.back());
}

}  // namespace
}  // namespace arcfold::benchmark

int main(int count, char** words) {  // NOLINT(bugprone-exception-escape): an error may end a benchmark.
  const bool are_proved = arcfold::benchmark::time_proofs();
  arcfold::benchmark::count_random_models(count > 1 ? std::stoi(words[1]) : 1,
                                          count > 2 ? std::stoi(words[2]) : 100);
  return are_proved ? 0 : 1;
}
