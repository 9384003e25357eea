#pragma once

#include "proofs/algebra/effort.hpp"
#include "proofs/algebra/equations.hpp"

namespace arcfold::proofs {

/// Whether both rates are of the form x_i g_i, and the box has no negative states.
[[nodiscard]] inline bool is_in_quadrant(const Equations& equations, const Box& box) {
  return equations.is_factored(0) && equations.is_factored(1) && lies_in(box, Box(2, {0.0, infinity}));
}

/// A box [0, X] x [0, Y] in which every orbit of the positive quadrant stays from some time on. Both rates
/// must be of the form x_i g_i. The rates are then also known to be smooth on the closed quadrant.
[[nodiscard]] Outcome<Box> absorbing_box(const Equations& equations, const Vector& scale, Effort& effort);

/// The sign that a formula in the states has throughout a box, whose bounds may be infinite, with a distance
/// from zero. It is 0 if that could not be proved.
[[nodiscard]] int uniform_sign(const Equations& equations, NodeId formula, const Box& box,
                               const Vector& scale, Effort& effort);

}  // namespace arcfold::proofs
