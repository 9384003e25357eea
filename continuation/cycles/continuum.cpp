#include "continuation/cycles/continuum.hpp"

#include <algorithm>

#include "results/lookup.hpp"

namespace arcfold {
namespace {

/// In a continuum one multiplier is exactly 1, so its distance from 1 is the error of them all.
void recount(const Spectrum& multipliers, double& unstable, double& neutral) {
  double error = infinity;
  for (const Complex& z : multipliers) {
    error = std::min(error, 2 * std::abs(z - 1.0) + 1e-7);
  }
  const auto count_above = [&](double modulus) {
    return static_cast<double>(
        std::ranges::count_if(multipliers, [=](const Complex& z) { return std::abs(z) > modulus; }));
  };
  unstable = count_above(1 + error);
  neutral = count_above(1 - error) - unstable;
}

}  // namespace

void recount_where_flat(Branch& family, const CycleFamily& curve, bool is_vertical) {
  const std::vector<double> parameter = family.columns.front().values;
  const Index rows = std::ssize(parameter);
  const std::size_t own_columns = curve.column_names().size();  // The last of them is `unstable`.
  for (const Index side : {0, 1}) {
    const auto row = [&](Index k) { return side == 0 ? k : rows - 1 - k; };
    const double tolerance = 1e-12 * curve.problem().scale(curve.problem().states(), parameter[row(0)]);
    Index flat = is_vertical ? rows : 1;
    while (family.ends.at(side).reason == "H" && flat < rows &&
           std::abs(parameter[row(flat)] - parameter[row(0)]) < tolerance) {
      ++flat;
    }
    if (flat < 3) {
      continue;
    }
    if (family.columns.size() == own_columns) {
      add_column(family.columns, "neutral").values.resize(rows);
    }
    for (Index k = 0; k < flat; ++k) {
      recount(family.spectra[row(k)], family.columns[own_columns - 1].values[row(k)],
              family.columns[own_columns].values[row(k)]);
    }
  }
}

}  // namespace arcfold
