#pragma once

#include "continuation/engine/diagram_builder.hpp"
#include "continuation/engine/path.hpp"
#include "continuation/sparse/sparse_curve.hpp"

namespace arcfold {

/// The branches of equilibria of a large model. Each is traced once, however many seeds lie on it.
class SparseBranches {
 public:
  /// An equilibrium, or a branch point with the direction in which a branch may leave it.
  struct Seed {
    Vector u;
    Vector direction{};
  };

  SparseBranches(const Problem& problem, DiagramBuilder& builder)
      : problem_(problem), builder_(builder), probe_(problem) {}

  /// Traces the branches through the seeds, and then those through their branch points, for this many
  /// generations.
  void trace_from(std::vector<Seed> seeds, int generations);

 private:
  struct Traced;

  [[nodiscard]] std::optional<Sample> start_at(const Seed& seed);
  void trace_generation(const std::vector<Seed>& seeds, std::vector<Seed>& next);
  void enter(Traced& traced, std::vector<Seed>& next);

  const Problem& problem_;
  DiagramBuilder& builder_;
  SparseCurve probe_;
  std::vector<Path> paths_;
};

/// The diagram of a large model's equilibria in one parameter, with this many generations of branches from
/// branch points.
[[nodiscard]] DiagramBuilder chart_sparse_equilibria(Problem& problem, int generations);

}  // namespace arcfold
