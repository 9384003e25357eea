#include "results/text/point_names.hpp"

#include <algorithm>
#include <array>
#include <cctype>

namespace arcfold {
namespace {

struct Names {
  std::string_view label;
  std::string_view name;
  std::string_view noun;
};

/// In the order of `PointType`.
constexpr auto names = std::to_array<Names>({
    {"LP", "Fold", "fold"},
    {"BP", "Branch point", "branch point"},
    {"H", "Hopf", "Hopf point"},
    {"LPC", "Fold of cycles", "fold of cycles"},
    {"BPC", "Branch point of cycles", "branch point of cycles"},
    {"PD", "Period doubling", "period doubling"},
    {"NS", "Torus", "torus bifurcation"},
    {"HOM", "Infinite period", "orbit of infinite period"},
    {"CP", "Cusp", "cusp"},
    {"BT", "Bogdanov-Takens", "Bogdanov-Takens point"},
    {"GH", "Generalised Hopf", "generalised Hopf point"},
    {"ZH", "Zero-Hopf", "zero-Hopf point"},
    {"HH", "Double Hopf", "double Hopf point"},
    {"DH", "Doubly degenerate Hopf", "Hopf point with l1 = l2 = 0"},
    {"DBT", "Degenerate Bogdanov-Takens", "degenerate Bogdanov-Takens point"},
    {"KINK", "Kink", "kink"},
});
static_assert(names.size() == static_cast<std::size_t>(PointType::kink) + 1);

const Names& names_of(PointType type) { return names.at(static_cast<std::size_t>(type)); }

}  // namespace

std::string_view label(PointType type) { return names_of(type).label; }
std::string_view type_name(PointType type) { return names_of(type).name; }
std::string_view type_noun(PointType type) { return names_of(type).noun; }

std::optional<PointType> point_type(std::string_view label) {
  const auto upper = [](unsigned char c) { return std::toupper(c); };
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::ranges::equal(names[i].label, label, {}, upper, upper)) {
      return static_cast<PointType>(i);
    }
  }
  return std::nullopt;
}

}  // namespace arcfold
