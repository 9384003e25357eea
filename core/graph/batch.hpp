#pragma once

#include <span>

#include "core/graph/tape.hpp"

namespace arcfold {

/// The number of points in a batch. Each slot holds so many doubles.
inline constexpr Index batch_width = 16;

/// Runs code at all points of a batch, which spreads the cost of interpreting it and lets its arithmetic use
/// SIMD instructions.
void execute_batch(std::span<const Instruction> code, double* slots);

/// The same over Taylor series, up to an order from 1 to 3. The terms of order k are laid out like the slots,
/// and begin `stride` doubles after those of order k - 1.
void execute_batch_series(std::span<const Instruction> code, double* slots, Index stride, int order);

}  // namespace arcfold
