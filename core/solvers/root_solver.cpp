#include "core/solvers/root_solver.hpp"

#include <exception>
#include <utility>

#include <kinsol/kinsol.h>

#include "core/linear/lu.hpp"
#include "core/solvers/sundials.hpp"

namespace arcfold {
namespace {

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

}  // namespace

struct RootSolver::State {
  State(Index size, Equations given, const Noise& errors)
      : equations(std::move(given)),
        noise(errors),
        kinsol(Workspace(size), on_residual, on_jacobian, this,
               {.iterations = 60, .least_step = errors.of_rates(1e-12), .longest_step = 100}) {}

  /// KINSOL's status for the evaluation. It is positive where the equations have no value.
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
    return sizes.allFinite() && (residual.array().abs() < noise.of_rates(1e-12) * sizes.array()).all();
  }

  static int on_residual(N_Vector at, N_Vector f, void* data) {
    auto& self = *static_cast<State*>(data);
    // KINSOL's line search has no limit of its own, and can circle for ever where the residual jumps.
    constexpr int most_evaluations = 1000;
    if (++self.evaluations > most_evaluations) {
      return -1;
    }
    const int status = self.evaluate(at);
    if (status == 0) {
      view(f) = self.residual;
    } else {
      // KINSOL halves a step that leaves the domain only four times, but its line search goes on for as long
      // as the residual is large.
      view(f) = 1e3 * self.kinsol.residual_weights().cwiseInverse();
    }
    return std::min(status, 0);
  }

  static int on_jacobian(N_Vector at, N_Vector /*f*/, SUNMatrix out, void* data, N_Vector /*scratch*/,
                         N_Vector /*scratch*/) {
    auto& self = *static_cast<State*>(data);
    if ((self.x != view(at) && self.evaluate(at) != 0) || !self.jacobian.allFinite()) {
      return -1;
    }
    view(out) = self.jacobian;
    return 0;
  }

  Equations equations;
  Noise noise;
  Kinsol kinsol;
  Vector x;
  Vector residual;
  Matrix jacobian;
  std::exception_ptr thrown;
  int evaluations = 0;  ///< In the present solve.
};

RootSolver::RootSolver(Index size, Equations equations, const Noise& noise)
    : state_(std::make_unique<State>(size, std::move(equations), noise)) {}

RootSolver::~RootSolver() = default;

Outcome<> RootSolver::solve(Vector& x, const Vector& scale) {
  State& k = *state_;
  k.equations(x, k.residual, k.jacobian);
  if (!k.residual.allFinite()) {
    return Failure{Cause::not_finite};
  }
  if (k.residual.isZero(0.0)) {
    return success;
  }
  const Vector guess = x;
  const Vector size = x.cwiseAbs() + scale;
  k.evaluations = 0;
  x = k.kinsol.iterate(guess, size, k.jacobian.cwiseAbs() * size + k.residual.cwiseAbs());
  if (k.thrown) {
    std::rethrow_exception(std::exchange(k.thrown, nullptr));
  }

  // KINSOL's status does not tell a root at rounding level from a stall, but plain Newton steps do.
  double last = infinity;
  for (int iteration = 0; iteration < 100 && last > epsilon; ++iteration) {
    k.equations(x, k.residual, k.jacobian);
    if (k.residual.isZero(0.0)) {
      return success;
    }
    const Lu<double> lu(k.jacobian * size.asDiagonal());
    const Vector step = lu.solve(k.residual).cwiseProduct(size);
    const double length = step.cwiseQuotient(x.cwiseAbs() + scale).norm();
    if (!lu.is_regular() || !(length < std::min(last, k.noise.of_double_root(1e-3)))) {
      break;
    }
    x -= step;
    last = length;
  }
  // At a multiple root the last steps are noise, and the residual must speak too. It is trusted
  // alone only where the guess was good.
  const bool is_root =
      last < k.noise.of_rates(1e-9) ||
      (last < k.noise.of_double_root(1e-6) &&
       k.residual.cwiseProduct(k.kinsol.residual_weights()).norm() < k.noise.of_rates(1e-12)) ||
      ((x - guess).cwiseQuotient(size).norm() < 1e-5 && k.touches_zero(x, scale));
  return is_root ? Outcome(success) : k.kinsol.failure();
}

}  // namespace arcfold
