#pragma once

#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/points/singularity.hpp"

namespace arcfold {

/// The fold, or the Hopf point with a frequency near `omega`, that was bracketed at a sample of a branch.
Outcome<Singularity> refine_on_branch(EquilibriumCurve& curve, PointType type, const Sample& sample,
                                      double omega);

}  // namespace arcfold
