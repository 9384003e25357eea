#pragma once

#include "analysis/sweeps/row_layout.hpp"
#include "arcfold/sweep.hpp"

namespace arcfold::sweeps {

/// Adds rows to the summary of a sweep, and to its map.
class Tally {
 public:
  /// Gives `result` a blank map, if the plan has one. `names` are those of the grid's parameters.
  Tally(SweepResult& result, const SweepPlan& plan, const std::vector<std::string>& names);

  /// Counts the next row.
  void add(const RowCounts& row);

 private:
  SweepResult& result_;
  long columns_ = 0;  ///< The points of the grid along the map's x.
  long rows_ = 0;
};

}  // namespace arcfold::sweeps
