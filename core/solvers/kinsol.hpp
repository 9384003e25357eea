#pragma once

#include <kinsol/kinsol.h>

#include "core/solvers/sundials.hpp"

namespace arcfold {

/// KINSOL's Newton method with a line search, and a fresh Jacobian at every iteration.
class Kinsol {
 public:
  struct Limits {
    long iterations;
    double least_step;  ///< In units of the sizes of the unknowns, like the next.
    double longest_step;
  };

  /// `data` is passed to the two callbacks.
  Kinsol(Workspace workspace, KINSysFn on_residual, KINLsJacFn on_jacobian, void* data, const Limits& limits)
      : work_(std::move(workspace)) {
    void* memory = memory_.get();
#if SUNDIALS_VERSION_MAJOR < 7
    KINSetErrFile(memory, nullptr);
#endif
    KINInit(memory, on_residual, work_.state.get());
    KINSetUserData(memory, data);
    KINSetLinearSolver(memory, work_.solver.get(), work_.matrix.get());
    KINSetJacFn(memory, on_jacobian);
    KINSetMaxSetupCalls(memory, 1);
    KINSetNumMaxIters(memory, limits.iterations);
    KINSetFuncNormTol(memory, 1e-15);
    KINSetScaledStepTol(memory, limits.least_step);
    KINSetMaxNewtonStep(memory, limits.longest_step);
  }

  /// Where the iteration from `guess` ends, which need not be a root. Each equation is measured against its
  /// `change` over the `size` of the unknowns.
  [[nodiscard]] Eigen::Map<Vector> iterate(const Vector& guess, const Vector& size, const Vector& change) {
    view(x_weights_.get()) = size.cwiseInverse();
    residual_weights() = (change.array() > 0 && change.array() < infinity).select(change.cwiseInverse(), 1.0);
    view(work_.state.get()) = guess;
    KINSol(memory_.get(), work_.state.get(), KIN_LINESEARCH, x_weights_.get(), f_weights_.get());
    return view(work_.state.get());
  }

  [[nodiscard]] Eigen::Map<Vector> residual_weights() { return view(f_weights_.get()); }

 private:
  Workspace work_;
  Owned<N_Vector> x_weights_ = work_.new_vector();
  Owned<N_Vector> f_weights_ = work_.new_vector();
  Owned<void*> memory_ = owned(KINCreate(work_.context.get()), [](void* m) { KINFree(&m); });
};

}  // namespace arcfold
