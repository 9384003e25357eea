#pragma once

#include <deque>
#include <set>

#include "continuation/curves/cycle_locus.hpp"
#include "continuation/points/atlas.hpp"
#include "continuation/tracer/tabulate.hpp"

namespace arcfold {

/// The curves of special cycles in a two-parameter diagram, each traced once.
class CycleLoci {
 public:
  CycleLoci(const Problem& problem, Atlas& atlas) : problem_(problem), atlas_(atlas) {}

  /// Traces the folds of cycles that start at the degenerate Hopf point at this position in the atlas.
  void trace_from_generalised_hopf(std::size_t point);

  /// Traces the curve through a special cycle, if it is new. Parameter `held` is not moved to reach it.
  void trace_through(PointType type, const ChartedOrbit& cycle, Index held);

  /// Whether a curve of cycles has been joined to the point at this position in the atlas.
  [[nodiscard]] bool reaches(std::size_t point) const { return reached_.contains(point); }

 private:
  struct Traced {
    Traced(const Problem& problem, const Chart& chart, PointType type) : curve(problem, chart, type) {}
    CycleLocus curve;
    Path path;
  };

  bool follow(PointType type, const ChartedOrbit& cycle, const Vector& direction,
              const std::optional<BranchEnd>& origin);
  void join_end(CycleLocus& curve, Trace& traced, Index side, std::vector<Landmark>& landmarks);

  const Problem& problem_;
  Atlas& atlas_;
  std::deque<Traced> curves_;
  std::set<std::size_t> reached_;
};

}  // namespace arcfold
