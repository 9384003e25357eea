#pragma once

#include "continuation/points/singularity.hpp"

namespace arcfold {

/// Newton's method on the defining system, from z. Where parameters are left over, as many normal-form
/// coefficients vanish too: a at a cusp; l1, l2, ... at a degenerate Hopf point; a or b at DBT.
///
/// Returns the size of the last step in scaled variables, which estimates the error.
template <class T>
Outcome<T> converge(const Problem& problem, const Singularity& singularity, VectorOf<T>& z);

/// The singularity to full double precision, if there is one within `reach` of the estimate.
Outcome<Singularity> refine(const Problem& problem, Outcome<Singularity> estimate, double reach);

}  // namespace arcfold
