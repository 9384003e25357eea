#include "report/wording/inventory.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "results/lookup.hpp"
#include "results/text/phrases.hpp"

namespace arcfold::report {
namespace {

/// `count` says how many equilibria the region lists. Without a proof there may be more.
std::string qualified(const Regime& region, const std::string& count) {
  if (region.complete) {
    return count;
  }
  return region.equilibria.empty() ? "no equilibrium found (not proved)" : "at least " + count;
}

std::string not_sought(const Regime& region) {
  if (region.cycles_sought == CyclesSought::all) {
    return "";
  }
  const bool are_stable_known = region.cycles_sought == CyclesSought::stable;
  const bool lists_others =
      are_stable_known ? !std::ranges::all_of(region.cycles, &Cycle::stable) : !region.cycles.empty();
  return fmt::format("{}{}cycles not sought", lists_others ? "other " : "",
                     are_stable_known ? "unstable " : "");
}

std::string tally(std::size_t all, std::ptrdiff_t stable, bool are_decided, std::string_view one,
                  std::string_view many) {
  if (all == 0 || !are_decided || (stable > 0 && std::cmp_less(stable, all))) {
    return counted(all, one, many) + (stable == 0 ? "" : fmt::format(" ({} stable)", stable));
  }
  return fmt::format("{} {} {}", all, stable > 0 ? "stable" : "unstable", all == 1 ? one : many);
}

}  // namespace

std::string cycle_inventory(const std::vector<Cycle>& cycles) {
  std::vector<std::string> stabilities;
  stabilities.reserve(cycles.size());
  for (const Cycle& cycle : cycles) {
    stabilities.emplace_back(cycle.stable ? "stable" : "unstable");
  }
  return counted(cycles.size(), "cycle", "cycles") +
         (cycles.empty() ? " found" : fmt::format(" ({})", joined(stabilities, ", ")));
}

std::string inventory(Regime region) {
  drop_unreachable(region);
  std::vector<std::string> seen;
  std::vector<std::string> kinds;
  for (const Equilibrium& equilibrium : region.equilibria) {
    if (std::ranges::find(seen, equilibrium.kind) == seen.end()) {
      seen.push_back(equilibrium.kind);
      const auto count = std::ranges::count(region.equilibria, equilibrium.kind, &Equilibrium::kind);
      kinds.push_back(count == 1 ? equilibrium.kind : fmt::format("{} × {}", count, equilibrium.kind));
    }
  }
  const std::string steady = counted(region.equilibria.size(), "equilibrium", "equilibria") +
                             (kinds.empty() ? "" : fmt::format(" ({})", joined(kinds, ", ")));
  std::string periodic = cycle_inventory(region.cycles);
  if (region.cycles.empty() && region.cycles_sought != CyclesSought::all) {
    periodic = region.cycles_sought == CyclesSought::stable ? "no stable cycle found" : "";
  }
  return joined({qualified(region, steady), periodic, not_sought(region)}, "; ");
}

std::string short_inventory(Regime region) {
  drop_unreachable(region);
  const auto is_hyperbolic = [](const Equilibrium& each) {
    return each.kind == "saddle" || each.kind.ends_with("node") || each.kind.ends_with("focus");
  };
  const std::string steady =
      tally(region.equilibria.size(), std::ranges::count_if(region.equilibria, is_stable),
            std::ranges::all_of(region.equilibria, is_hyperbolic), "equilibrium", "equilibria");
  const std::string periodic = tally(
      region.cycles.size(), std::ranges::count_if(region.cycles, &Cycle::stable), true, "cycle", "cycles");
  return joined({qualified(region, steady), region.cycles.empty() ? "" : periodic, not_sought(region)}, ", ");
}

}  // namespace arcfold::report
