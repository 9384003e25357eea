#pragma once

#include <span>

#include "core/graph/tape.hpp"

namespace arcfold {

/// Runs code over truncated Taylor series in one variable. Slot s holds its `terms` coefficients from
/// `slots[s * terms]` on. At a kink the series is that of the side on which the constant term lies.
///
/// The recurrences are those of Griewank and Walther (2008), Evaluating Derivatives, chapter 13.
template <class T>
void execute_series(std::span<const Instruction> code, T* slots, Index terms);

}  // namespace arcfold
