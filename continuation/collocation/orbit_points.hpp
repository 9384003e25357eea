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

/// The least and the greatest value of a state. An angle that goes round has those of one fixed turn, so that
/// they do not depend on where the cycle begins.
[[nodiscard]] std::pair<double, double> state_range(const Problem& problem, const LogTransform& transform,
                                                    const Mesh& mesh, const Vector& u, Index state);

/// How far each angle goes round in one period of a cycle.
[[nodiscard]] Vector turns_of(const Problem& problem, const Mesh& mesh, const Vector& u);

/// The range of each state of a cycle, and then of each output.
[[nodiscard]] std::vector<CycleRange> ranges_over(const Problem& problem, const LogTransform& transform,
                                                  const Orbit& orbit, Outputs& outputs);

/// The same orbit on a mesh whose intervals are each cut into so many parts.
[[nodiscard]] Orbit subdivided(const Orbit& orbit, Index parts);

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
