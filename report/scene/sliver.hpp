#pragma once

#include "arcfold/result.hpp"
#include "report/scene/scene.hpp"

namespace arcfold::report {

/// Gives each GH point of a two-parameter diagram a close-up of its region with two cycles.
///
/// That region lies between the Hopf curve and the fold of cycles, which are tangent. At a distance d from
/// the point it is O(d²) wide, so zooming in makes it thinner still. The close-up instead measures one
/// parameter from the Hopf curve, as p - p_H(q), which straightens the curve and frees that axis to be
/// stretched.
void add_sliver_views(Scene& scene, const Result& result);

}  // namespace arcfold::report
