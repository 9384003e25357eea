#pragma once

#include <map>

#include "continuation/equilibrium_search/face_field.hpp"
#include "continuation/equilibrium_search/root_errors.hpp"
#include "core/solvers/root_solver.hpp"

namespace arcfold {

/// Finds equilibria from rough guesses, with KINSOL.
class EquilibriumSolver {
 public:
  explicit EquilibriumSolver(const Problem& problem) : problem_(problem), errors_(problem) {}

  /// An equilibrium of the face at the parameter values of `guess`. It need not lie in the box.
  std::optional<FoundEquilibrium> solve(const Face& face, const Vector& guess);

  /// The equilibrium that Newton's method on the model's own rates reaches, on whichever face it lies.
  std::optional<FoundEquilibrium> solve(const Vector& guess);

  /// Whether two equilibria of one face lie within their errors of each other.
  [[nodiscard]] bool are_same(const FoundEquilibrium& a, const FoundEquilibrium& b);

 private:
  struct OnFace {
    OnFace(const Problem& problem, const Face& face);
    FaceField field;
    Vector u;
    std::optional<RootSolver> solver;
  };

  const Problem& problem_;
  RootErrors errors_;
  std::map<Face, OnFace> faces_;
};

/// Where the motion from u goes in a bounded number of steps, and the largest size of each state on the way.
struct Excursion {
  Vector end;
  Vector peak;
  Vector centre;  ///< The mean over the steps. If the motion goes round an equilibrium, it lies near that.
  bool survived = true;  ///< False if it blew up.
};

/// The steps are implicit, and sparse for a large sparse model.
[[nodiscard]] Excursion simulate_briefly(const Problem& problem, const Vector& u, int steps = 1500);

/// A rate of change that is typical near u, from the Jacobian; 1 if there is none.
[[nodiscard]] double typical_rate(const Problem& problem, const Vector& u);

}  // namespace arcfold
