#pragma once

#include "continuation/engine/diagram_builder.hpp"

namespace arcfold {

/// Adds a sample of each region that the curves cut out, with what is found there.
void add_regions(const Problem& problem, DiagramBuilder& diagram, bool with_cycles);

}  // namespace arcfold
