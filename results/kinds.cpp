#include "results/kinds.hpp"

#include <algorithm>
#include <array>

namespace arcfold {
namespace {

/// The words for one value of an enumeration.
template <class Kind>
struct Named {
  Kind kind;
  std::string_view words;
};

constexpr auto equilibrium_kinds = std::to_array<Named<EquilibriumKind>>({
    {EquilibriumKind::stable_node, "stable node"},
    {EquilibriumKind::stable_focus, "stable focus"},
    {EquilibriumKind::unstable_node, "unstable node"},
    {EquilibriumKind::unstable_focus, "unstable focus"},
    {EquilibriumKind::saddle, "saddle"},
    {EquilibriumKind::nonhyperbolic, "nonhyperbolic"},
    {EquilibriumKind::nonsmooth, "nonsmooth"},
    {EquilibriumKind::undetermined, "undetermined"},
});

constexpr auto end_reasons = std::to_array<Named<EndReason>>({
    {EndReason::range, "range"},
    {EndReason::box, "box"},
    {EndReason::loop, "loop"},
    {EndReason::unbounded, "unbounded"},
    {EndReason::undefined_beyond, "undefined"},
    {EndReason::stalled, "stalled"},
    {EndReason::limit, "limit"},
    {EndReason::interrupted, "interrupted"},
    {EndReason::resonance, "resonance"},
    {EndReason::unfolds, "unfolds"},
});

constexpr auto branch_kinds = std::to_array<Named<BranchKind>>({
    {BranchKind::equilibrium, "equilibrium"},
    {BranchKind::cycle, "cycle"},
});

template <class Kind, std::size_t Size>
std::string_view words_for(const std::array<Named<Kind>, Size>& table, Kind kind) {
  const auto* const row = std::ranges::find(table, kind, &Named<Kind>::kind);
  return row == table.end() ? "" : row->words;
}

template <class Kind, std::size_t Size>
Kind kind_for(const std::array<Named<Kind>, Size>& table, std::string_view words, Kind otherwise) {
  const auto* const row = std::ranges::find(table, words, &Named<Kind>::words);
  return row == table.end() ? otherwise : row->kind;
}

}  // namespace

std::string_view label(EquilibriumKind kind) { return words_for(equilibrium_kinds, kind); }

EquilibriumKind kind_of(const Equilibrium& equilibrium) {
  return kind_for(equilibrium_kinds, equilibrium.kind, EquilibriumKind::undetermined);
}

std::string_view label(EndReason reason) { return words_for(end_reasons, reason); }

EndReason reason_of(const BranchEnd& end) {
  return kind_for(end_reasons, end.reason,
                  point_type(end.reason) ? EndReason::special_point : EndReason::other);
}

bool stops_short(EndReason reason) {
  return reason == EndReason::stalled || reason == EndReason::undefined_beyond ||
         reason == EndReason::limit || reason == EndReason::interrupted;
}

std::string_view label(BranchKind kind) { return words_for(branch_kinds, kind); }

BranchKind kind_of(const Branch& branch) {
  return kind_for(branch_kinds, branch.kind,
                  point_type(branch.kind) ? BranchKind::special_points : BranchKind::other);
}

}  // namespace arcfold
