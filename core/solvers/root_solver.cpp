#include "solvers/root_solver.hpp"

#include <exception>
#include <utility>

#include <kinsol/kinsol.h>

#include "linear/lu.hpp"
#include "solvers/sundials.hpp"

namespace arcfold {

struct RootSolver::Kinsol {
  Kinsol(Index size, Equations given)
      : equations(std::move(given)),
        work(size),
        x_weights(work.new_vector()),
        f_weights(work.new_vector()),
        memory(owned(KINCreate(work.context.get()), [](void* m) { KINFree(&m); })) {}

  /// KINSOL's status for the evaluation: a positive one makes it shorten the step.
  int evaluate(N_Vector at) noexcept {
    try {
      x = view(at);
      equations(x, residual, jacobian);
      return residual.allFinite() ? 0 : 1;
    } catch (...) {
      thrown = std::current_exception();  // It must not unwind through C.
      return -1;
    }
  }

  /// Rounding can lift a double root just off zero. Each residual must then be noise beside the terms that
  /// the Jacobian shows, or, where its whole row vanishes, beside the residuals a little way off on both
  /// sides.
  bool touches_zero(const Vector& at, const Vector& scale) {
    const Vector offset = 0.05 * (at.cwiseAbs() + scale).cwiseProduct(scattered(at.size()).cwiseAbs());
    equations(at + offset, residual, jacobian);
    const Vector above = residual.cwiseAbs();
    equations(at - offset, residual, jacobian);
    const Vector aside = above.cwiseMin(residual.cwiseAbs());
    equations(at, residual, jacobian);
    const Vector terms = jacobian.cwiseAbs().lazyProduct(at.cwiseAbs() + 1e-12 * scale);
    const Vector slope = jacobian.cwiseAbs().lazyProduct(offset);
    const Vector sizes = (slope.array() < 1e-4 * aside.array()).select(aside, terms);
    return sizes.allFinite() && (residual.array().abs() < 1e-12 * sizes.array()).all();
  }

  static int on_residual(N_Vector at, N_Vector f, void* data) {
    auto& self = *static_cast<Kinsol*>(data);
    const int status = self.evaluate(at);
    if (status == 0) {
      view(f) = self.residual;
    }
    return status;
  }

  static int on_jacobian(N_Vector at, N_Vector /*f*/, SUNMatrix out, void* data, N_Vector /*scratch*/,
                         N_Vector /*scratch*/) {
    auto& self = *static_cast<Kinsol*>(data);
    if ((self.x != view(at) && self.evaluate(at) != 0) || !self.jacobian.allFinite()) {
      return -1;
    }
    view(out) = self.jacobian;
    return 0;
  }

  Equations equations;
  Workspace work;
  Owned<N_Vector> x_weights;
  Owned<N_Vector> f_weights;
  Owned<void*> memory;
  Vector x;
  Vector residual;
  Matrix jacobian;
  std::exception_ptr thrown;
};

RootSolver::RootSolver(Index size, Equations equations)
    : kinsol_(std::make_unique<Kinsol>(size, std::move(equations))) {
  void* memory = kinsol_->memory.get();
#if SUNDIALS_VERSION_MAJOR < 7
  KINSetErrFile(memory, nullptr);
#endif
  KINInit(memory, Kinsol::on_residual, kinsol_->work.state.get());
  KINSetUserData(memory, kinsol_.get());
  KINSetLinearSolver(memory, kinsol_->work.solver.get(), kinsol_->work.matrix.get());
  KINSetJacFn(memory, Kinsol::on_jacobian);
  KINSetMaxSetupCalls(memory, 1);  // A fresh Jacobian at every iteration.
  KINSetNumMaxIters(memory, 60);
  KINSetFuncNormTol(memory, 1e-15);
  KINSetScaledStepTol(memory, 1e-12);
  KINSetMaxNewtonStep(memory, 100.0);
}

RootSolver::~RootSolver() = default;

bool RootSolver::solve(Vector& x, const Vector& scale) {
  Kinsol& k = *kinsol_;
  k.equations(x, k.residual, k.jacobian);
  if (!k.residual.allFinite()) {
    return false;
  }
  if (k.residual.isZero(0.0)) {
    return true;
  }
  // Each equation is measured against how much it changes over the scale of the unknowns.
  const Vector guess = x;
  const Vector size = x.cwiseAbs() + scale;
  const Vector change = k.jacobian.cwiseAbs() * size + k.residual.cwiseAbs();
  view(k.x_weights.get()) = size.cwiseInverse();
  view(k.f_weights.get()) =
      (change.array() > 0 && change.array() < infinity).select(change.cwiseInverse(), 1.0);
  view(k.work.state.get()) = x;
  KINSol(k.memory.get(), k.work.state.get(), KIN_LINESEARCH, k.x_weights.get(), k.f_weights.get());
  if (k.thrown) {
    std::rethrow_exception(std::exchange(k.thrown, nullptr));
  }
  x = view(k.work.state.get());

  // KINSOL's status does not tell a root at rounding level from a stall, but plain Newton steps do.
  double last = infinity;
  for (int iteration = 0; iteration < 100 && last > epsilon; ++iteration) {
    k.equations(x, k.residual, k.jacobian);
    if (k.residual.isZero(0.0)) {
      return true;
    }
    const Lu<double> lu(k.jacobian * size.asDiagonal());
    const Vector step = lu.solve(k.residual).cwiseProduct(size);
    const double length = step.cwiseQuotient(x.cwiseAbs() + scale).norm();
    if (!lu.is_regular() || !(length < std::min(last, 1e-3))) {
      break;
    }
    x -= step;
    last = length;
  }
  // At a multiple root the last steps are noise, and the residual must speak too. It is trusted
  // alone only where the guess was good.
  return last < 1e-9 || (last < 1e-6 && k.residual.cwiseProduct(view(k.f_weights.get())).norm() < 1e-12) ||
         ((x - guess).cwiseQuotient(size).norm() < 1e-5 && k.touches_zero(x, scale));
}

}  // namespace arcfold
