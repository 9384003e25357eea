#pragma once

#include "continuation/collocation/single_cycle.hpp"
#include "continuation/problem/outputs.hpp"

namespace arcfold {

/// What a state or an output does over one period.
struct CycleRange {
  double min;
  double max;
  double mean;
};

/// The range of each state of a cycle, and then of each output.
[[nodiscard]] std::vector<CycleRange> ranges_over(const LogTransform& transform, const Mesh& mesh,
                                                  const Vector& u, Outputs& outputs);

/// t and the states over one period, at so many times that straight lines between them stay within the
/// `tolerance` of each state's range. For a state that keeps its sign, they do so on a logarithmic axis too.
[[nodiscard]] Table orbit_table(const Problem& problem, const LogTransform& transform, const Orbit& orbit,
                                double tolerance);

/// Rounds each entry of such a table to five digits of the lesser of its own size and its column's range.
void shorten_digits(Table& orbit);

/// A guess at the cycle of which such a table, with the time first and then the states in their order, holds
/// one period. `parameters` are the values of the free ones.
[[nodiscard]] TransformedOrbit orbit_through(const Problem& problem, const Table& orbit,
                                             const Vector& parameters);

}  // namespace arcfold
