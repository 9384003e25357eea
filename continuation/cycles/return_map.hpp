#pragma once

#include "continuation/collocation/single_cycle.hpp"

namespace arcfold {

/// What a scan around one equilibrium found.
struct ReturnMapScan {
  std::vector<TransformedOrbit> cycles;  ///< Approximate.
  bool is_centre = false;                ///< Many orbits close up, to within the accuracy of integration.
};

/// The cycles of a planar model that surround the equilibrium u.
///
/// Each crosses the ray from u to the side of the box, at a fixed point of the return map. The map is
/// sampled forward and backward in time, so that every cycle is met as an attractor. Samples are added
/// where the displacement dips toward zero, and toward the last orbit that returns. Whatever may have
/// hidden a cycle is logged as a doubt.
[[nodiscard]] ReturnMapScan scan_return_map(const Problem& problem, const Vector& u, int samples);

}  // namespace arcfold
