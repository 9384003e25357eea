#include "analysis/audits/proved.hpp"

#include "analysis/audits/judge.hpp"
#include "core/numbers/interval.hpp"
#include "results/lookup.hpp"

namespace arcfold::audits {
namespace {

/// A computed quantity gives way to a state or a parameter of its name, by gaining an underscore.
Interval bounds_on(const std::vector<Range>& bounds, std::string name) {
  while (std::ranges::count(bounds, name + "_", &Range::name) > 0) {
    name += '_';
  }
  const auto found = std::ranges::find(bounds, name, &Range::name);
  return found == bounds.end() ? Interval::entire() : Interval(found->lower, found->upper);
}

bool are_numbers(const std::vector<Stated>& values) {
  return std::ranges::all_of(values, [](const Stated& value) { return value.number.has_value(); });
}

/// Whether the bounds lie within the error that the comparison with a stated value allows for.
bool is_narrow(const Interval& bounds, double relative_error) {
  return bounds.is_bounded() && bounds.width() <= relative_error * bounds.magnitude() + 1e-60;
}

/// Whether the trace and the determinant leave no other kind than the listed one. A node need not be told
/// from a focus where only the stability matters.
bool is_kind_proved(const Equilibrium& equilibrium, bool is_only_stability) {
  using enum EquilibriumKind;
  const Interval trace = bounds_on(equilibrium.bounds, "trace");
  const Interval determinant = bounds_on(equilibrium.bounds, "determinant");
  const Interval discriminant = trace * trace - determinant * 4.0;
  const bool is_node = determinant.lo > 0 && (is_only_stability || discriminant.lo > 0);
  const bool is_focus = determinant.lo > 0 && (is_only_stability || discriminant.hi < 0);
  switch (kind_of(equilibrium)) {
    case saddle: return determinant.hi < 0;
    case stable_node: return is_node && trace.hi < 0;
    case unstable_node: return is_node && trace.lo > 0;
    case stable_focus: return is_focus && trace.hi < 0;
    case unstable_focus: return is_focus && trace.lo > 0;
    default: return false;
  }
}

bool is_chosen_equilibrium_proved(const Trial& trial, const Result& search) {
  const Claim& claim = trial.claim();
  if (claim.has_equilibrium_values() || !are_numbers(claim.state) || !are_numbers(claim.set)) {
    return false;
  }
  if (claim.state.empty() && claim.is.name.empty()) {
    return true;
  }
  const Equilibrium& chosen = chosen_equilibrium(trial, search);
  if (claim.is.is_global && chosen.globally_stable.value_or(false)) {
    return true;
  }
  return search.complete && !chosen.bounds.empty() &&
         (claim.is.name.empty() ||
          (claim.is.is_global ? chosen.globally_stable.has_value() : is_kind_proved(chosen, !claim.is.kind)));
}

}  // namespace

bool are_equilibria_proved(const Trial& trial, const Result& search) {
  const Claim& claim = trial.claim();
  const bool is_counted = search.complete && std::ranges::all_of(search.equilibria, &Equilibrium::proved);
  const bool is_only_stability =
      std::ranges::none_of(claim.kinds, [](const StabilityClass& stated) { return stated.kind.has_value(); });
  const auto is_classified = [&](const Equilibrium& each) { return is_kind_proved(each, is_only_stability); };
  return !search.proofs.empty() && (!claim.count || is_counted) &&
         (claim.kinds.empty() || std::ranges::all_of(search.equilibria, is_classified)) &&
         is_chosen_equilibrium_proved(trial, search);
}

bool are_cycles_proved(const Trial& trial, const Result& search) {
  const Claim& claim = trial.claim();
  const auto is_settled = [&](const Cycle& cycle) {
    const Interval period = bounds_on(cycle.bounds, "period");
    const auto may_be_same = [&](const Cycle& other) {
      return !intersect(period, bounds_on(other.bounds, "period")).is_empty();
    };
    return !bounds_on(cycle.bounds, "multiplier").contains(1.0) &&
           std::ranges::count_if(search.cycles, may_be_same) == 1 &&
           (!claim.period || (claim.period->number && is_narrow(period, cycle_error)));
  };
  const bool are_enough = !claim.count && search.cycles.size() >= claim.at_least.value_or(1) && !claim.period;
  return (search.cycles_complete || are_enough) && std::ranges::all_of(search.cycles, is_settled) &&
         !search.proofs.empty() && claim.min.empty() && claim.max.empty() && claim.mean.empty() &&
         is_chosen_equilibrium_proved(trial, search);
}

bool is_point_proved(const Claim& claim, const SpecialPoint& point) {
  const auto has_sign = [&](const char* name) { return !bounds_on(point.bounds, name).contains(0.0); };
  return point.proved && !claim.has_equilibrium_values() && are_numbers(claim.set) && are_numbers(claim.at) &&
         are_numbers(claim.state) && are_numbers(claim.coefficients) &&
         std::ranges::all_of(
             claim.coefficients,
             [&](const Stated& value) { return is_narrow(bounds_on(point.bounds, value.name), 1e-14); }) &&
         (claim.type->kind == PointKind::other ||
          (from_label<PointKind>(point.kind) == PointKind::transcritical && has_sign("a"))) &&
         (claim.criticality == HopfKind::other || has_sign("l1")) &&
         (!claim.outer || (has_sign("l2") && point.state.size() == 2));
}

}  // namespace arcfold::audits
