#include <algorithm>
#include <exception>
#include <utility>

#include <cvode/cvode.h>

#include "core/solvers/ode.hpp"
#include "core/solvers/sundials.hpp"
#include "core/sparse/sparse_lu.hpp"

namespace arcfold {
namespace {

/// What a status of CVODE below zero means.
Failure failure_of(int status) {
  switch (status) {
    case CV_FIRST_RHSFUNC_ERR:
    case CV_REPTD_RHSFUNC_ERR:
    case CV_UNREC_RHSFUNC_ERR:
    case CV_RHSFUNC_FAIL: return {Cause::not_finite};
    case CV_TOO_MUCH_ACC:
      return {Cause::inaccurate, "the tolerance is below the rounding errors of the states"};
    case CV_ERR_FAILURE: return {Cause::step_too_small, "no step is short enough to meet the tolerance"};
    case CV_CONV_FAILURE:
      return {Cause::step_too_small,
              "the implicit equations of a step could not be solved, however short it was"};
    case CV_LSETUP_FAIL:
    case CV_LSOLVE_FAIL: return {Cause::singular, "the linear equations of a step could not be solved"};
    default: return {Cause::inaccurate, "CVODE failed with the status " + std::to_string(status)};
  }
}

class BdfStepper final : public Stepper {
 public:
  BdfStepper(Ode& ode, double tolerance)
      : ode_(ode),
        tolerance_(tolerance),
        work_(ode.sparse ? Workspace(ode.n, on_sparse_solve, this) : Workspace(ode.n)) {
    void* memory = memory_.get();
#if SUNDIALS_VERSION_MAJOR < 7
    require(CVodeSetErrFile(memory, nullptr));
#endif
    view(work_.state.get()).setZero();
    require(CVodeInit(memory, on_rates, 0.0, work_.state.get()));
    require(CVodeSetUserData(memory, this));
    require(CVodeWFtolerances(memory, on_weights));
    require(CVodeSetLinearSolver(memory, work_.solver.get(), work_.matrix.get()));
    require(ode.sparse ? CVodeSetLinSysFn(memory, on_sparse_matrix) : CVodeSetJacFn(memory, on_jacobian));
    require(CVodeSetMaxHnilWarns(memory, -1));
    require(CVodeSetMaxErrTestFails(memory, 30));  // A jump in the rates takes many.
    require(CVodeSetMaxConvFails(memory, 30));
    // A huge Jacobian that is kept from beside a pole makes Newton's corrections tiny. CVODE then takes any
    // prediction for converged, and runs on in a straight line. So each factorisation gets a fresh one,
    // unless only a steady state is sought.
    require(CVodeSetJacEvalFrequency(memory, ode.options.always_implicit ? 0 : 1));
  }

  void start(const Vector& u, double start_time) override {
    point = trial_ = u;
    time = origin_ = start_time;
    last_step_ = 0.0;
    idle_steps_ = 0;
    view(work_.state.get()) = u.head(ode_.n);
    require(CVodeReInit(memory_.get(), 0.0, work_.state.get()));
  }

  Outcome<> step(double until) override {
    const double end = until - origin_;
    double reached = last_step_.hi;
    stop_ = until;
    // Two stops can lie closer together than CVODE can tell apart. The states are then held.
    if (end - reached > 100 * epsilon * end) {
      require(CVodeSetStopTime(memory_.get(), end));
      // CVODE reads this only to choose its first step, which it makes no shorter than a rounding of it.
      const double horizon = std::min(end, origin_ > 0 ? 1e8 * origin_ : 1e12);
      const int status = CVode(memory_.get(), horizon, work_.state.get(), &reached, CV_ONE_STEP);
      if (thrown_) {
        std::rethrow_exception(std::exchange(thrown_, nullptr));
      }
      if (status < 0) {
        return failure_of(status);
      }
      idle_steps_ = reached - last_step_.hi > 4 * epsilon * time ? 0 : idle_steps_ + 1;
      if (idle_steps_ > 200) {
        return Failure{Cause::step_too_small,
                       "the step size fell to nothing: the solution blows up, or the equations are singular "
                       "there"};
      }
      last_step_ = {last_step_.hi, reached};
      point.head(ode_.n) = view(work_.state.get());
      until = reached == end ? until : std::min(origin_ + reached, until);
    }
    time = until;
    ode_.set_time(point, time);
    return success;
  }

  Vector point_at(double within) override {
    Vector u = point;
    // CVODE interpolates only within its last step.
    if (const double own = std::max(within - origin_, last_step_.lo); own < last_step_.hi) {
      require(CVodeGetDky(memory_.get(), own, 0, interpolated_.get()));
      u.head(ode_.n) = view(interpolated_.get());
    }
    ode_.set_time(u, within);
    return u;
  }

 private:
  /// CVODE's status for some work. A positive one makes it shorten the step.
  template <class Work>
  int guarded(Work work) noexcept {
    try {
      return work() ? 0 : 1;
    } catch (...) {
      thrown_ = std::current_exception();  // It must not unwind through C.
      return -1;
    }
  }

  /// Calls `evaluate` with the trial point loaded.
  template <class Evaluate>
  int at(double t, N_Vector y, Evaluate evaluate) noexcept {
    return guarded([&] {
      trial_.head(ode_.n) = view(y);
      ode_.set_time(trial_, std::min(origin_ + t, stop_));
      return evaluate();
    });
  }

  static int on_rates(sunrealtype t, N_Vector y, N_Vector out, void* data) {
    auto& self = *static_cast<BdfStepper*>(data);
    return self.at(t, y, [&] { return (view(out) = self.ode_.rates(self.trial_)).allFinite(); });
  }

  /// An entry of the Jacobian as the iteration is to see it. That only steers the iteration, so one that does
  /// not exist can be left out.
  [[nodiscard]] double entry(Index i, Index j, double value) const {
    const auto is_pinned = [this](Index k) { return k < ode_.n && ode_.transform.is_pinned(k); };
    if (is_pinned(i) || is_pinned(j) || !std::isfinite(value)) {
      return 0.0;
    }
    return ode_.options.backward && i < ode_.n ? -value : value;
  }

  static int on_jacobian(sunrealtype t, N_Vector y, N_Vector /*f*/, SUNMatrix out, void* data,
                         N_Vector /*scratch*/, N_Vector /*scratch*/, N_Vector /*scratch*/) {
    auto& self = *static_cast<BdfStepper*>(data);
    Ode& ode = self.ode_;
    return self.at(t, y, [&] {
      ode.field.linearise(self.trial_, ode.f, self.jacobian_);
      view(out) = Matrix::NullaryExpr(
          ode.n, ode.n, [&](Index i, Index j) { return self.entry(i, j, self.jacobian_(i, j)); });
      return true;
    });
  }

  /// Factorises I - gamma J, which is gamma (1 / gamma - J). CVODE's own sparse solver knows no borders.
  static int on_sparse_matrix(sunrealtype t, N_Vector y, N_Vector /*f*/, SUNMatrix /*out*/, int may_reuse,
                              int* is_fresh, sunrealtype gamma, void* data, N_Vector /*scratch*/,
                              N_Vector /*scratch*/, N_Vector /*scratch*/) {
    auto& self = *static_cast<BdfStepper*>(data);
    *is_fresh = may_reuse == 0 ? 1 : 0;
    self.gamma_ = gamma;
    return self.at(t, y, [&] {
      if (may_reuse == 0) {
        self.ode_.sparse->linearise(self.trial_);
        self.sparse_ = self.ode_.sparse->jacobian();
        double* const values = self.sparse_.bordered.valuePtr();
        for_each_entry(self.sparse_.bordered,
                       [&](int i, int j, int k) { values[k] = self.entry(i, j, values[k]); });
      }
      return self.lu_.factorise(self.sparse_, 1 / gamma);
    });
  }

  static int on_sparse_solve(SUNLinearSolver solver, SUNMatrix /*matrix*/, N_Vector x, N_Vector b,
                             sunrealtype /*tolerance*/) {
    auto& self = *static_cast<BdfStepper*>(solver->content);
    return self.guarded([&] {
      Vector solution = view(b) / self.gamma_;
      self.lu_.solve_in_place(solution);
      view(x) = solution;
      return true;
    });
  }

  static int on_weights(N_Vector y, N_Vector out, void* data) {
    const auto& self = *static_cast<BdfStepper*>(data);
    const auto values = view(y);
    view(out) = Vector::NullaryExpr(
        values.size(), [&](Index i) { return 1 / self.ode_.allowed_error(i, values[i], self.tolerance_); });
    return 0;
  }

  Ode& ode_;
  double tolerance_;
  Workspace work_;
  Owned<N_Vector> interpolated_ = work_.new_vector();
  Owned<void*> memory_ = owned(CVodeCreate(CV_BDF, work_.context.get()), [](void* m) { CVodeFree(&m); });
  Vector trial_;
  Matrix jacobian_;
  SparseJacobian sparse_;
  SparseLu lu_;
  double gamma_ = 0.0;  ///< That of the factors.
  /// CVODE counts time from the start, so that a late start does not limit how short a step can be.
  double origin_ = 0.0;
  double stop_ = 0.0;
  Interval last_step_;  ///< In CVODE's time.
  int idle_steps_ = 0;
  std::exception_ptr thrown_;
};

}  // namespace

std::unique_ptr<Stepper> bdf_stepper(Ode& ode, double tolerance) {
  return std::make_unique<BdfStepper>(ode, tolerance);
}

}  // namespace arcfold
