#pragma once

#include "continuation/engine/diagram_builder.hpp"
#include "continuation/engine/segment.hpp"
#include "continuation/sparse/sparse_curve.hpp"

namespace arcfold {

/// A special point of a large model's branch, ready to be entered in the atlas.
struct SparsePoint : PathPoint {
  DiagramBuilder::Entry entry;
  SpecialPoint point;
  std::vector<Vector>
      departures{};  ///< At a branch point, unit directions in which other branches may leave.
};

/// Finds, refines and describes the folds, branch points and Hopf points of a traced branch.
[[nodiscard]] std::vector<SparsePoint> find_sparse_points(SparseCurve& curve, const Path& path);

/// The directions in which branches may leave the branch point u.
[[nodiscard]] std::vector<Vector> sparse_departures(const Problem& problem, const Vector& u);

}  // namespace arcfold
