#pragma once

#include "continuation/points/atlas.hpp"

namespace arcfold {

/// Adds a sample of each region that the curves cut out, with what is found there.
void chart_regions(const Problem& problem, Atlas& atlas, bool with_cycles);

}  // namespace arcfold
