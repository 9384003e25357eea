#pragma once

#include "continuation/collocation/variations.hpp"

namespace arcfold {

/// The cubic coefficient of the Poincaré map at a period doubling or a torus bifurcation.
struct CubicTerm {
  double value;
  double rounding;  ///< What is left of it where its terms cancel.
};

/// The real part of gamma in the normal form z -> mu z (1 + gamma |z|^2), for a multiplier mu that is -1, or
/// complex and on the unit circle. The bifurcation is supercritical if it is negative. The mode that z
/// multiplies has a mean square of 1 over the period, in the model's own states.
///
/// On the centre manifold x = u + (z v + cc) + (z^2 h2 + cc) + |z|^2 h0, with the period T (1 + sigma |z|^2).
/// If Q2, Q0 and R are the coefficients of z^2, |z|^2 and z |z|^2 in f(x), then
///
///     h2' = T (f_x h2 + Q2),             h2(1) = mu^2 h2(0),
///     h0' = T (f_x h0 + Q0 + sigma f),   h0(1) = h0(0),
///     gamma = (integral of w.T (R + sigma f_x v)) / w.v.
///
/// At a period doubling z and v are real, and there is neither a conjugate nor h2. The `variations` must be
/// linearised at the cycle u, which the collocation has condensed last.
Outcome<CubicTerm> cubic_term(Collocation& collocation, Variations& variations, const Vector& u,
                              const Complex& multiplier);

/// Adds the coefficient c of a period doubling, or the angle and the coefficient d of a torus bifurcation,
/// and the criticality, to the report of the cycle. There is no coefficient where the cycle crosses a kink or
/// the critical multiplier is multiple.
void add_normal_form(Collocation& collocation, const Orbit& orbit, SpecialPoint& report);

}  // namespace arcfold
