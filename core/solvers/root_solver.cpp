#include "core/solvers/root_solver.hpp"

#include <exception>
#include <utility>

#include "core/linear/lu.hpp"
#include "core/solvers/kinsol.hpp"

namespace arcfold {

struct RootSolver::State {
  State(Index size, Equations given)
      : equations(std::move(given)),
        kinsol(Workspace(size), on_residual, on_jacobian, this,
               {.iterations = 60, .least_step = 1e-12, .longest_step = 100}) {}

  /// KINSOL's status for the evaluation: a positive one makes it halve the step, at most four times.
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
    auto& self = *static_cast<State*>(data);
    const int status = self.evaluate(at);
    if (status == 0) {
      view(f) = self.residual;
    }
    return status;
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
  Kinsol kinsol;
  Vector x;
  Vector residual;
  Matrix jacobian;
  std::exception_ptr thrown;
};

RootSolver::RootSolver(Index size, Equations equations)
    : state_(std::make_unique<State>(size, std::move(equations))) {}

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
    if (!lu.is_regular() || !(length < std::min(last, 1e-3))) {
      break;
    }
    x -= step;
    last = length;
  }
  // At a multiple root the last steps are noise, and the residual must speak too. It is trusted
  // alone only where the guess was good.
  const bool is_root = last < 1e-9 ||
                       (last < 1e-6 && k.residual.cwiseProduct(k.kinsol.residual_weights()).norm() < 1e-12) ||
                       ((x - guess).cwiseQuotient(size).norm() < 1e-5 && k.touches_zero(x, scale));
  return is_root ? Outcome(success) : k.kinsol.failure();
}

}  // namespace arcfold
