#pragma once

#include <kinsol/kinsol.h>

#include "core/solvers/sundials.hpp"
#include "support/outcome.hpp"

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
    require(KINSetErrFile(memory, nullptr));
#endif
    require(KINInit(memory, on_residual, work_.state.get()));
    require(KINSetUserData(memory, data));
    require(KINSetLinearSolver(memory, work_.solver.get(), work_.matrix.get()));
    require(KINSetJacFn(memory, on_jacobian));
    require(KINSetMaxSetupCalls(memory, 1));
    require(KINSetNumMaxIters(memory, limits.iterations));
    require(KINSetFuncNormTol(memory, 1e-15));
    require(KINSetScaledStepTol(memory, limits.least_step));
    require(KINSetMaxNewtonStep(memory, limits.longest_step));
  }

  /// Where the iteration from `guess` ends, which need not be a root. Each equation is measured against its
  /// `change` over the `size` of the unknowns.
  [[nodiscard]] Eigen::Map<Vector> iterate(const Vector& guess, const Vector& size, const Vector& change) {
    view(x_weights_.get()) = size.cwiseInverse();
    residual_weights() = (change.array() > 0 && change.array() < infinity).select(change.cwiseInverse(), 1.0);
    view(work_.state.get()) = guess;
    status_ = KINSol(memory_.get(), work_.state.get(), KIN_LINESEARCH, x_weights_.get(), f_weights_.get());
    return view(work_.state.get());
  }

  /// Why the last iteration did not end at a root, for a caller that has found that it did not.
  [[nodiscard]] Failure failure() const {
    switch (status_) {
      case KIN_SYSFUNC_FAIL:
      case KIN_FIRST_SYSFUNC_ERR:
      case KIN_REPTD_SYSFUNC_ERR:
        return {Cause::not_finite, "Newton's method leads to where the equations are undefined"};
      case KIN_LSETUP_FAIL:
      case KIN_LSOLVE_FAIL:
      case KIN_LINSOLV_NO_RECOVERY: return {Cause::singular};
      default: return {Cause::diverged};
    }
  }

  [[nodiscard]] Eigen::Map<Vector> residual_weights() { return view(f_weights_.get()); }

 private:
  Workspace work_;
  int status_ = KIN_SUCCESS;
  Owned<N_Vector> x_weights_ = work_.new_vector();
  Owned<N_Vector> f_weights_ = work_.new_vector();
  Owned<void*> memory_ = owned(KINCreate(work_.context.get()), [](void* m) { KINFree(&m); });
};

}  // namespace arcfold
