#pragma once

#include <deque>

#include "continuation/engine/diagram_builder.hpp"
#include "continuation/engine/path.hpp"
#include "continuation/two_parameters/equilibrium_bifurcation_curve.hpp"

namespace arcfold {

/// The curves of folds, Hopf points and branch points in a two-parameter diagram, each traced once.
class SingularCurves {
 public:
  SingularCurves(const Problem& problem, DiagramBuilder& builder) : problem_(problem), builder_(builder) {}

  /// Traces the curve through an estimate of one of its points, if it is new.
  void trace_from(const std::optional<Singularity>& estimate);

  /// Traces the other curves through each codimension-two point found so far, and through theirs in turn.
  void switch_curves();

  /// u at a point of a Hopf curve a little way from a Bogdanov-Takens point, and the curve's direction there.
  [[nodiscard]] std::optional<Sample> hopf_point_near(const Singularity& double_zero, double distance);

 private:
  struct Traced {
    Traced(const Problem& problem, const Singularity& shape) : curve(problem, shape) {}
    EquilibriumBifurcationCurve curve;
    Path path;
  };

  const Problem& problem_;
  DiagramBuilder& builder_;
  std::deque<Traced> curves_;
  std::size_t switched_ = 0;
};

}  // namespace arcfold
