#pragma once

#include <deque>
#include <set>

#include "continuation/engine/diagram_builder.hpp"
#include "continuation/engine/tabulate.hpp"
#include "continuation/two_parameters/cycle_bifurcation_curve.hpp"

namespace arcfold {

/// The curves of special cycles in a two-parameter diagram, each traced once.
class CycleLoci {
 public:
  CycleLoci(const Problem& problem, DiagramBuilder& builder) : problem_(problem), builder_(builder) {}

  /// Traces the folds of cycles that start at the degenerate Hopf point at this position in the atlas.
  void trace_from_generalised_hopf(std::size_t point);

  /// Traces the curve through a special cycle, if it is new. Parameter `held` is not moved to reach it.
  void trace_through(PointType type, const TransformedOrbit& cycle, Index held);

  /// Whether a curve of cycles has been joined to the point at this position in the atlas.
  [[nodiscard]] bool reaches(std::size_t point) const { return reached_.contains(point); }

 private:
  struct Traced {
    Traced(const Problem& problem, const LogTransform& transform, PointType type)
        : curve(problem, transform, type) {}
    CycleBifurcationCurve curve;
    Path path;
  };

  bool follow(PointType type, const TransformedOrbit& cycle, const Vector& direction,
              const std::optional<BranchEnd>& origin);
  void join_end(CycleBifurcationCurve& curve, Trace& traced, Index side,
                std::vector<SpecialPointOnPath>& landmarks);

  const Problem& problem_;
  DiagramBuilder& builder_;
  std::deque<Traced> curves_;
  std::set<std::size_t> reached_;
};

}  // namespace arcfold
