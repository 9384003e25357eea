#pragma once

#include <map>

#include "continuation/engine/diagram_builder.hpp"
#include "continuation/engine/tracer.hpp"
#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/equilibrium_search/root_errors.hpp"
#include "continuation/points/branch_point.hpp"
#include "continuation/points/outputs.hpp"

namespace arcfold {

/// The branches of equilibria in a one-parameter diagram. Each is traced once, however many seeds lie on it.
class EquilibriumBranches {
 public:
  EquilibriumBranches(const Problem& problem, DiagramBuilder& builder)
      : problem_(problem), builder_(builder), outputs_(problem), errors_(problem) {}

  /// Notes a seed for the next `trace_new`. False if no branch can be started there.
  bool sow(Departure seed);

  /// Traces the branches through the seeds that lie on none yet.
  void trace_new();

  /// Traces the other branches through each branch point found so far, and through theirs in turn.
  void switch_branches();

  /// Whether every branch was followed to its proper end.
  [[nodiscard]] bool are_whole() const { return are_whole_; }

  /// Whether a seed was passed over because the equilibria around it are not isolated.
  [[nodiscard]] bool met_continuum() const { return met_continuum_; }

 private:
  struct OnFace {
    OnFace(const Problem& problem, const Face& face) : curve(problem, face) {}
    EquilibriumCurve curve;
    std::vector<Path> paths;
    std::map<std::size_t, std::size_t> listed;  ///< From a path to its branch in the result.
    bool met_undefined = false;
  };

  struct Start {
    OnFace* on;
    Sample sample;
  };
  struct Traced;

  /// How a path passes a point.
  enum class Match {
    none,
    stepped_over,  ///< The samples on both sides differ from it in stability, so two special points lie
                   ///< between.
    traced,
  };

  bool pin_idle_states(const Sample& start, Departure& seed);
  [[nodiscard]] Match match(EquilibriumCurve& curve, const Path& path, const Sample& point);
  [[nodiscard]] Match best_match(const Start& start);
  void enter(OnFace& on, Traced& found);

  const Problem& problem_;
  DiagramBuilder& builder_;
  OutputColumns outputs_;
  RootErrors errors_;
  std::map<Face, OnFace> faces_;
  std::vector<Start> starts_;
  std::size_t switched_ = 0;
  std::size_t traced_ = 0;
  bool are_whole_ = true;
  bool met_continuum_ = false;
};

/// The census of a one-parameter problem, and every branch that it leads to.
[[nodiscard]] DiagramBuilder trace_equilibrium_branches(Problem& problem);

}  // namespace arcfold
