#pragma once

#include <vector>

#include "analysis/portraits/dynamics.hpp"

namespace arcfold::portraits {

/// The basins of attraction in the box, in the order of their attractors.
struct Basins {
  std::vector<Branch> outlines{};
  Table shares{};  ///< One row for each: equilibrium, cycle, leaves and share.
};

/// States that are not drawn start from their values in `base`. Empty if the run was interrupted.
[[nodiscard]] Basins find_basins(Dynamics& dynamics, const PlotBox& plot_box, const KnownLimitSets& known,
                                 const Vector& base, int cells);

}  // namespace arcfold::portraits
