#include "results/point_types.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <stdexcept>

namespace arcfold {
namespace {

using enum PointType;
using enum Invariant;

constexpr auto table = std::to_array<PointTraits>({
    {fold, "LP", "Fold", "fold", equilibrium, 1},
    {branch_point, "BP", "Branch point", "branch point", equilibrium, 1},
    {hopf, "H", "Hopf", "Hopf point", equilibrium, 1},
    {cycle_fold, "LPC", "Fold of cycles", "fold of cycles", cycle, 1},
    {cycle_branch_point, "BPC", "Branch point of cycles", "branch point of cycles", cycle, 1},
    {period_doubling, "PD", "Period doubling", "period doubling", cycle, 1},
    {torus, "NS", "Torus", "torus bifurcation", cycle, 1},
    {infinite_period, "HOM", "Infinite period", "orbit of infinite period", cycle, 1},
    {cusp, "CP", "Cusp", "cusp", equilibrium, 2},
    {bogdanov_takens, "BT", "Bogdanov-Takens", "Bogdanov-Takens point", equilibrium, 2},
    {generalised_hopf, "GH", "Generalised Hopf", "generalised Hopf point", equilibrium, 2},
    {zero_hopf, "ZH", "Zero-Hopf", "zero-Hopf point", equilibrium, 2},
    {double_hopf, "HH", "Double Hopf", "double Hopf point", equilibrium, 2},
    {degenerate_hopf, "DH", "Doubly degenerate Hopf", "Hopf point with l1 = l2 = 0", equilibrium, 3},
    {degenerate_bogdanov_takens, "DBT", "Degenerate Bogdanov-Takens", "degenerate Bogdanov-Takens point",
     equilibrium, 3},
    {kink, "KINK", "Kink", "kink", equilibrium, 1},
    {mark, "UZ", "Marked point", "marked point", either, 1},
    {extremum, "EXT", "Extremum", "extremum", either, 1},
});

}  // namespace

const PointTraits& traits(PointType type) {
  const auto* const row = std::ranges::find(table, type, &PointTraits::type);
  if (row == table.end()) {
    throw std::invalid_argument("this is not a type of special point");
  }
  return *row;
}

std::string_view label(PointType type) { return traits(type).label; }

std::optional<PointType> point_type(std::string_view label) {
  const auto upper = [](unsigned char c) { return std::toupper(c); };
  const auto* const row = std::ranges::find_if(table, [&](const PointTraits& each) {
    return std::ranges::equal(each.label, label, {}, upper, upper);
  });
  return row == table.end() ? std::nullopt : std::optional(row->type);
}

}  // namespace arcfold
