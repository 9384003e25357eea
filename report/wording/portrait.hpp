#pragma once

#include <string>
#include <vector>

#include "arcfold/result.hpp"

namespace arcfold::report {

/// A basin of a portrait. It borrows from the result.
struct Basin {
  const Table* outline = nullptr;
  const Equilibrium* equilibrium = nullptr;  ///< The attractor, if it is one of these two.
  const Cycle* cycle = nullptr;
  bool leaves = false;  ///< Its orbits leave the box for good.
  double share = 0.0;
};

[[nodiscard]] std::vector<Basin> basins_of(const Result& result);

/// "Basin of (2, 0.5)", "Basin of the cycle of period 6.283", "Leaves the box" or "Undecided".
[[nodiscard]] std::string basin_name(const Basin& basin);

/// "12.5%", or "under 0.1%".
[[nodiscard]] std::string percentage(double share);

}  // namespace arcfold::report
