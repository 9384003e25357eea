#pragma once

#include <map>
#include <vector>

#include "continuation/trajectories/known_limit_sets.hpp"
#include "continuation/trajectories/trajectory.hpp"

namespace arcfold {

/// Finds at which of the known attractors orbits end, if at any. It borrows the trajectory and the sets.
class LimitSetFinder {
 public:
  /// Basins that are bands thinner than `resolution`, in units of the widths, need not be told apart.
  LimitSetFinder(Trajectory& trajectory, const KnownLimitSets& known, double resolution)
      : trajectory_(trajectory), known_(known), resolution_(resolution) {}

  [[nodiscard]] LimitSet limit_set_of(const Vector& start);

 private:
  /// Adds to `unwound` the equilibria from around which the orbit spirals away.
  LimitSet follow(std::vector<std::size_t>& unwound);

  Trajectory& trajectory_;
  const KnownLimitSets& known_;
  double resolution_;
  /// For an equilibrium, how many of the orbits that spiralled away from it ended at each limit set.
  std::map<std::size_t, std::map<LimitSet, int>> escapes_;
};

/// Where a finished simulation has ended, among the equilibria and cycles of `attractors`. Distances are
/// relative to the range that each state has covered: 1e-6 for an equilibrium, and 1e-3 for a cycle. A state
/// falls through zero if it starts positive and the box of `attractors` bounds it by zero.
[[nodiscard]] LimitSet limit_set_of(const Result& simulation, const Result& attractors);

}  // namespace arcfold
