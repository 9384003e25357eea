#pragma once

#include "continuation/collocation/single_cycle.hpp"
#include "continuation/points/singularity.hpp"

namespace arcfold {

/// A small step along a new family of cycles, and its direction.
struct Birth {
  TransformedOrbit guess;
  Vector direction;
};

/// The |z| at which the cycle z q + conj(z q) around a Hopf point has size 1 in the norm of cycles.
[[nodiscard]] double radius_of_unit_size(const Problem& problem, const Singularity& hopf,
                                         const ComplexVector& q);

/// A small cycle from the normal form at a Hopf point: of root mean square size `size` in scaled variables,
/// or less where the normal form has a fold of cycles or moves the parameter much within that size. At a
/// degenerate Hopf point the parameters are left where they are.
[[nodiscard]] Birth birth_at_hopf(const Problem& problem, const Singularity& hopf, double size);

/// The new families at a branch point of cycles, one on each side; or, if `doubles`, the one at a period
/// doubling. `tangent` is that of the parent family.
Outcome<std::vector<Birth>> births_on_cycle(const Problem& problem, const TransformedOrbit& parent,
                                            const Vector& tangent, bool doubles);

}  // namespace arcfold
