#pragma once

#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <type_traits>

#include <nvector/nvector_serial.h>
#include <sundials/sundials_context.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "core/linear/dense.hpp"

namespace arcfold {

/// Checks the status of a call that can fail only through misuse or lack of memory.
inline void require(int status) {
  if (status != 0) {
    throw std::runtime_error("a call to SUNDIALS failed with the status " + std::to_string(status));
  }
}

template <class Handle>
using Owned = std::shared_ptr<std::remove_pointer_t<Handle>>;

/// Takes ownership of a SUNDIALS handle.
template <class Handle, class Release>
[[nodiscard]] Owned<Handle> owned(Handle handle, Release release) {
  if (handle == nullptr) {
    throw std::bad_alloc();
  }
  return {handle, release};
}

[[nodiscard]] inline Eigen::Map<Vector> view(N_Vector v) { return {N_VGetArrayPointer(v), N_VGetLength(v)}; }

[[nodiscard]] inline Eigen::Map<Matrix> view(SUNMatrix m) {
  return {SUNDenseMatrix_Data(m), SUNDenseMatrix_Rows(m), SUNDenseMatrix_Columns(m)};
}

/// What KINSOL and CVODE both need: a state, a matrix and its solver.
struct Workspace {
  /// For a dense problem of size n.
  explicit Workspace(Index n)
      : size(static_cast<sunindextype>(n)),
        state(new_vector()),
        matrix(owned(SUNDenseMatrix(size, size, context.get()), SUNMatDestroy)),
        solver(owned(SUNLinSol_Dense(state.get(), matrix.get(), context.get()), SUNLinSolFree)) {}

  using Solve = int (*)(SUNLinearSolver self, SUNMatrix matrix, N_Vector x, N_Vector b,
                        sunrealtype tolerance);

  /// For a problem whose matrix the caller keeps and factorises. `solve` finds `content` in its solver.
  Workspace(Index n, Solve solve, void* content)
      : size(static_cast<sunindextype>(n)),
        state(new_vector()),
        matrix(owned(SUNDenseMatrix(1, 1, context.get()), SUNMatDestroy)),
        solver(owned(SUNLinSolNewEmpty(context.get()), SUNLinSolFreeEmpty)) {
    solver->content = content;
    solver->ops->gettype = [](SUNLinearSolver /*self*/) { return SUNLINEARSOLVER_DIRECT; };
    solver->ops->solve = solve;
  }

  [[nodiscard]] Owned<N_Vector> new_vector() const {
    return owned(N_VNew_Serial(size, context.get()), N_VDestroy);
  }

  static SUNContext create_context() {
    SUNContext created = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
    require(SUNContext_Create(SUN_COMM_NULL, &created));
    require(SUNContext_ClearErrHandlers(created));  // They print.
#else
    require(SUNContext_Create(nullptr, &created));
#endif
    return created;
  }

  Owned<SUNContext> context = owned(create_context(), [](SUNContext c) { SUNContext_Free(&c); });
  sunindextype size;
  Owned<N_Vector> state;
  Owned<SUNMatrix> matrix;
  Owned<SUNLinearSolver> solver;
};

}  // namespace arcfold
