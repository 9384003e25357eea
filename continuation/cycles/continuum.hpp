#pragma once

#include "continuation/cycles/cycle_family.hpp"

namespace arcfold {

/// Counts `unstable` and `neutral` again on the rows where the family cannot be told from a continuum at one
/// parameter value: all of them if it `is_vertical`, and else those beside a degenerate Hopf point.
void recount_where_flat(Branch& family, const CycleFamily& curve, bool is_vertical);

}  // namespace arcfold
