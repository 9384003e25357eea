#pragma once

#include "report/svg/canvas.hpp"
#include "report/svg/labels.hpp"
#include "report/svg/projection.hpp"

namespace arcfold::report {

/// The special points and regions of a panel, with labels that keep clear of what `placer` has seen.
void draw_markers(Canvas& canvas, const Projection& project, LabelPlacer& placer);

}  // namespace arcfold::report
