#include <algorithm>

#include <fmt/core.h>

#include "report/wording/meaning.hpp"
#include "results/labels.hpp"
#include "results/lookup.hpp"
#include "results/text/phrases.hpp"
#include "support/lists.hpp"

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
  const bool lists_others = are_stable_known
                                ? std::ranges::count(region.cycles, Stability::stable, &Cycle::stability) <
                                      std::ssize(region.cycles)
                                : !region.cycles.empty();
  return fmt::format("{}{}cycles not sought", lists_others ? "other " : "",
                     are_stable_known ? "unstable " : "");
}

template <class Item>
std::string tally(const std::vector<Item>& items, std::string_view one, std::string_view many) {
  for (const Stability stability : {Stability::stable, Stability::unstable}) {
    if (!items.empty() && std::ranges::count(items, stability, &Item::stability) == std::ssize(items)) {
      return fmt::format("{} {} {}", items.size(), label(stability), items.size() == 1 ? one : many);
    }
  }
  const auto stable = std::ranges::count(items, Stability::stable, &Item::stability);
  return counted(items.size(), one, many) + (stable == 0 ? "" : fmt::format(" ({} stable)", stable));
}

}  // namespace

std::string cycle_inventory(const std::vector<Cycle>& cycles) {
  const auto stabilities =
      list_of(cycles, [](const Cycle& cycle) { return std::string(label(cycle.stability)); });
  return counted(cycles.size(), "cycle", "cycles") +
         (cycles.empty() ? " found" : fmt::format(" ({})", joined(stabilities, ", ")));
}

std::string inventory(Regime region) {
  drop_unreachable(region);
  std::vector<std::string> kinds;
  for (const Equilibrium& equilibrium : region.equilibria) {
    const auto count = std::ranges::count(region.equilibria, equilibrium.kind, &Equilibrium::kind);
    const std::string kind = count == 1 ? equilibrium.kind : fmt::format("{} × {}", count, equilibrium.kind);
    if (std::ranges::count(kinds, kind) == 0) {
      kinds.push_back(kind);
    }
  }
  const std::string steady = counted(region.equilibria.size(), "equilibrium", "equilibria") +
                             (kinds.empty() ? "" : fmt::format(" ({})", joined(kinds, ", ")));
  std::string periodic = cycle_inventory(region.cycles);
  if (region.cycles.empty() && region.cycles_sought != CyclesSought::all) {
    periodic = region.cycles_sought == CyclesSought::stable ? "no stable cycle found" : "";
  }
  return joined({qualified(region, steady), periodic, not_sought(region), region.doubtful ? "in doubt" : ""},
                "; ");
}

std::string short_inventory(Regime region) {
  drop_unreachable(region);
  return joined({qualified(region, tally(region.equilibria, "equilibrium", "equilibria")),
                 region.cycles.empty() ? "" : tally(region.cycles, "cycle", "cycles"), not_sought(region)},
                ", ");
}

}  // namespace arcfold::report
