#pragma once

#include <functional>
#include <memory>

#include "core/field/noise.hpp"
#include "core/linear/dense.hpp"
#include "support/outcome.hpp"

namespace arcfold {

/// Solves square systems F(x) = 0 from rough guesses: KINSOL's Newton method with a line search.
class RootSolver {
 public:
  /// Fills F and its Jacobian at x.
  using Equations = std::function<void(const Vector& x, Vector& residual, Matrix& jacobian)>;

  RootSolver(Index size, Equations equations, const Noise& noise = {});
  ~RootSolver();

  /// Moves x toward a root, and succeeds if Newton's step there is negligible beside |x| + `scale`.
  /// At a multiple root that is so within about the square root of the rounding error.
  Outcome<> solve(Vector& x, const Vector& scale);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace arcfold
