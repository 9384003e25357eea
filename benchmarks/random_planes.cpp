// A trial of two-parameter diagrams on random models of two species. At random points of each plane, the
// attractors that plain simulation reaches must be those of the region that holds the point.
//
//     benchmark_planes SEED COUNT [FIRST]
//
// It fails if they differ in a diagram that has no doubt about that place.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <exception>
#include <numeric>
#include <random>
#include <string>

#include <fmt/format.h>

#include "arcfold/analyses.hpp"
#include "arcfold/load.hpp"
#include "benchmarks/two_species.hpp"

namespace {

using namespace arcfold;
using namespace arcfold::benchmarks;

constexpr int points_per_plane = 20;

class Random {
 public:
  Random(unsigned seed, unsigned model) : engine_(1'000'003ULL * seed + model) {}

  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11U), -53);
  }
  bool chance(double share) { return between(0, 1) < share; }

 private:
  std::mt19937_64 engine_;
};

/// Two competitors, or a prey and its predator. Each refinement is switched on at random.
TwoSpecies random_model(Random& random) {
  TwoSpecies model;
  const auto draw = [&](Constant constant, double low, double high, double share = 1.0) {
    model[constant] = random.chance(share) ? std::round(1000 * random.between(low, high)) / 1000 : 0.0;
  };
  using enum Constant;
  draw(growth, 0.8, 2.0);
  draw(crowding, 0.1, 0.6);
  draw(attack, 0.5, 2.0);
  draw(fear, 0.1, 2.0, 0.4);
  draw(allee, 0.05, 0.5, 0.3);
  draw(death, 0.05, 0.3, model[fear] + model[allee] > 0 ? 1.0 : 0.0);
  draw(harvest, 0.05, 0.4, 0.25);
  if (random.chance(0.15)) {
    draw(conversion, -1.0, -0.2);
    draw(mortality, -1.5, -0.5);
    draw(competition, 0.3, 1.5);
    return model;
  }
  draw(conversion, 0.4, 1.0);
  draw(mortality, 0.1, 0.5);
  draw(handling, 0.2, 1.5, 0.8);
  draw(defence, 0.05, 0.5, 0.3);
  draw(interference, 0.05, 0.4, 0.2);
  draw(cooperation, 0.2, 2.0, 0.2);
  draw(competition, 0.01, 0.15, 0.4);
  return model;
}

/// Whether a point lies within the outline of a region, by the parity of the sides to its right.
bool holds(const Regime& region, double p, double q) {
  bool is_inside = false;
  for (const Table& ring : region.outline) {
    const std::vector<double>& u = ring[0].values;
    const std::vector<double>& v = ring[1].values;
    for (std::size_t k = 1; k < u.size(); ++k) {
      if ((v[k - 1] > q) != (v[k] > q) && p < std::lerp(u[k - 1], u[k], (q - v[k - 1]) / (v[k] - v[k - 1]))) {
        is_inside = !is_inside;
      }
    }
  }
  return is_inside;
}

Attractors attractors_of(const Regime& region) {
  Attractors listed;
  for (const Equilibrium& each : region.equilibria) {
    if (each.stability == Stability::stable) {
      ++listed.equilibria.at((each.state[0].value > 0 ? 1 : 0) + (each.state[1].value > 0 ? 2 : 0));
    }
  }
  listed.cycles = static_cast<int>(std::ranges::count(region.cycles, true, &Cycle::stable));
  return listed;
}

std::string in_words(const Attractors& found) {
  return fmt::format("{} of extinction, x alone, y alone and both, and {} cycles",
                     fmt::join(found.equilibria, ", "), found.cycles);
}

/// An attractor can be missing from a simulation in which some orbit has not settled.
bool agree(const Simulated& simulated, const Attractors& listed) {
  return simulated.has_settled
             ? simulated.reached == listed
             : simulated.reached.cycles <= listed.cycles &&
                   std::ranges::equal(simulated.reached.equilibria, listed.equilibria, std::less_equal());
}

struct Tally {
  int points = 0;
  int with_cycle = 0;
  int with_several = 0;
  int unsettled = 0;
  int silent = 0;
  int warned = 0;
  int planes_in_doubt = 0;
  std::vector<double> seconds;  ///< The CPU time of each diagram.
};

void run_model(unsigned seed, unsigned number, Tally& tally) {
  Random random(seed, number);
  TwoSpecies model = random_model(random);
  std::vector<Constant> varied = model.constants_in_use();
  for (std::size_t k = 0; k < 2; ++k) {
    std::swap(
        varied[k],
        varied[k + static_cast<std::size_t>(random.between(0, static_cast<double>(varied.size() - k)))]);
  }
  std::vector<Range> vary;
  for (const Constant constant : {varied[0], varied[1]}) {
    const auto [lower, upper] = std::minmax({0.25 * model[constant], 2.5 * model[constant]});
    vary.push_back({std::string(name_of(constant)), lower, upper});
  }
  const std::string text = model.text();
  const std::clock_t start = std::clock();
  const Result plane = diagram(read_ode(text, "random.ode"), {.vary = vary});
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  tally.seconds.push_back(seconds);
  std::vector<std::string> faults(plane.warnings);
  tally.planes_in_doubt += plane.doubts.empty() ? 0 : 1;
  for (int point = 0; point < points_per_plane; ++point) {
    const double p = model[varied[0]] = random.between(vary[0].lower, vary[0].upper);
    const double q = model[varied[1]] = random.between(vary[1].lower, vary[1].upper);
    const Simulated simulated = simulate_from_many_starts(model);
    const auto region =
        std::ranges::find_if(plane.regions, [&](const Regime& each) { return holds(each, p, q); });
    const bool is_held = region != plane.regions.end();
    ++tally.points;
    const auto& [equilibria, cycles] = simulated.reached;
    tally.with_cycle += cycles > 0 ? 1 : 0;
    tally.with_several += std::accumulate(equilibria.begin(), equilibria.end(), cycles) > 1 ? 1 : 0;
    tally.unsettled += simulated.has_settled ? 0 : 1;
    if (!is_held || !agree(simulated, attractors_of(*region))) {
      const bool is_warned = is_held && region->doubtful;
      ++(is_warned ? tally.warned : tally.silent);
      faults.push_back(fmt::format("{} at {}, {}: simulation reaches {}; the region has {}",
                                   is_warned ? "warned" : "SILENT", p, q, in_words(simulated.reached),
                                   is_held ? in_words(attractors_of(*region)) : "not been found"));
    }
  }
  if (!faults.empty() || seconds > 10) {
    fmt::print("# Model {}, in {:.1f} s: --vary {}={}:{} --vary {}={}:{}\n# {}\n{}\n", number, seconds,
               vary[0].name, vary[0].lower, vary[0].upper, vary[1].name, vary[1].lower, vary[1].upper,
               fmt::join(faults, "\n# "), text);
    static_cast<void>(std::fflush(stdout));
  }
}

}  // namespace

int main(int count, char** words) try {
  const std::vector<std::string> arguments(words + 1, words + count);
  const auto seed = static_cast<unsigned>(std::stoul(arguments.at(0)));
  const auto models = static_cast<unsigned>(std::stoul(arguments.at(1)));
  const auto first = static_cast<unsigned>(arguments.size() > 2 ? std::stoul(arguments[2]) : 0);
  Tally tally;
  for (unsigned number = first; number < first + models; ++number) {
    run_model(seed, number, tally);
  }
  fmt::print(
      "{} planes, {} of them with a doubt. Of {} points, {} disagree in silence and {} in a region that is "
      "marked as in doubt. At {} some orbit did not settle.\n",
      models, tally.planes_in_doubt, tally.points, tally.silent, tally.warned, tally.unsettled);
  fmt::print("Simulation reached a cycle at {} points, and several attractors at {}.\n", tally.with_cycle,
             tally.with_several);
  std::ranges::sort(tally.seconds);
  fmt::print("A diagram took {:.2f} s of CPU time in the median, and at most {:.1f} s.\n",
             tally.seconds.at(models / 2), tally.seconds.back());
  return tally.silent == 0 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\nusage: benchmark_planes SEED COUNT [FIRST]\n", error.what());
  return 2;
}
