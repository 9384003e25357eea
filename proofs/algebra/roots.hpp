#pragma once

#include "proofs/algebra/effort.hpp"
#include "proofs/algebra/equations.hpp"
#include "proofs/algebra/evaluator.hpp"

namespace arcfold::proofs {

/// Encloses a simple zero of a square map near a guess, by Newton's method and then Krawczyk's test. The
/// residuals have 77 digits and the Jacobian double precision, so the bounds are good to about 70.
[[nodiscard]] Outcome<std::vector<Wide>> enclose_zero(const SmoothMap& map, const Vector& guess);

/// Whether the map is proved to take no value twice in the box, so that it has at most one zero there.
[[nodiscard]] bool is_one_to_one(const SmoothMap& map, const Box& box);

/// The first `given` entries of a box around a zero are taken as parameters, and the equations with those
/// numbers are left out. This encloses the other unknowns, for all values of the parameters.
[[nodiscard]] std::optional<Box> enclose_implicit_function(const SmoothMap& map, const Box& zero,
                                                           Index given);

[[nodiscard]] Box outward(const std::vector<Wide>& x);

/// Every zero of a square map in a box, each enclosed. One on the border of the box, or just beyond it, may
/// be among them. Cells that `is_exempt` accepts are not searched. The `equations` name the place of a
/// failure.
[[nodiscard]] Outcome<std::vector<Box>> all_zeros(const SmoothMap& map, const Box& box, const Vector& scale,
                                                  const Equations& equations, Effort& effort,
                                                  const std::function<bool(const Box&)>& is_exempt = {});

/// Encloses the equilibrium near a guess. A state that is zero on its invariant plane is exactly zero.
[[nodiscard]] Outcome<Box> enclose_equilibrium(const Equations& equations, const Vector& guess,
                                               const Vector& scale);

}  // namespace arcfold::proofs
