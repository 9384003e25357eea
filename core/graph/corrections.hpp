#pragma once

#include <utility>
#include <vector>

#include "core/graph/tape.hpp"

namespace arcfold {

/// The results of the tape's prologue that double precision may get wrong in the twelfth digit or before,
/// each with its value from extended precision. Intervals tell which they are.
[[nodiscard]] std::vector<std::pair<Slot, double>> corrections_of(const Tape& tape);

}  // namespace arcfold
