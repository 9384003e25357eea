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

template <class Kind, std::size_t Size>
std::string_view words_for(const std::array<Named<Kind>, Size>& table, Kind kind) {
  return std::ranges::find(table, kind, &Named<Kind>::kind)->words;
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

}  // namespace arcfold
