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

/// The cycle of twice the period that lies this far from a period doubling, at the same parameter values.
Outcome<Birth> birth_at_doubling(const Problem& problem, const TransformedOrbit& parent, double size);

/// The new families at a branch point of cycles, one on each side. `tangent` is that of the parent family.
Outcome<std::vector<Birth>> births_at_branch_point(const Problem& problem, const TransformedOrbit& parent,
                                                   const Vector& tangent, double size);

/// The families at a Hopf point u at which several pairs of eigenvalues cross together. Of those that a
/// symmetry maps onto each other there is one. Each is given in several sizes, which are to be tried in turn.
///
/// For m pairs of one frequency the amplitudes obey z' = (i omega + (p - p0) L) z + N(z, z, conj z). A family
/// sets out along each unit vector z with N + delta L z = i nu z for some real delta and nu. Newton's method
/// seeks these from many starts.
[[nodiscard]] std::vector<std::vector<Birth>> births_at_multiple_hopf(const Problem& problem, const Vector& u,
                                                                      const Spectrum& eigenvalues);

}  // namespace arcfold
