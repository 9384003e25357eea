#include "core/solvers/integrator.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include <cvode/cvode.h>

#include "core/field/field.hpp"
#include "core/solvers/sundials.hpp"
#include "core/sparse/sparsity.hpp"

namespace arcfold {
namespace {

/// What a status of CVODE below zero means to the user.
std::string cause_of(int status) {
  switch (status) {
    case CV_FIRST_RHSFUNC_ERR:
    case CV_REPTD_RHSFUNC_ERR:
    case CV_UNREC_RHSFUNC_ERR:
    case CV_RHSFUNC_FAIL: return "the equations are undefined or overflow there";
    case CV_TOO_MUCH_ACC: return "the tolerance is below the rounding errors of the states";
    case CV_ERR_FAILURE: return "no step is short enough to meet the tolerance";
    case CV_CONV_FAILURE: return "the implicit equations of a step could not be solved, however short it was";
    case CV_LSETUP_FAIL:
    case CV_LSOLVE_FAIL: return "the linear equations of a step could not be solved";
    default: return "CVODE failed with the status " + std::to_string(status);
  }
}

}  // namespace

struct Integrator::Cvode {
  Cvode(LogTransform given_transform, const Vector& given_scales, const IntegratorOptions& given_options)
      : transform(std::move(given_transform)),
        field(transform.program()),
        n(field.states()),
        scales(given_scales.head(n)),
        options(given_options),
        sparse(is_sparse(*transform.program()) ? std::optional(SparseField(transform.program()))
                                               : std::nullopt),
        work(sparse ? Workspace(sparse->jacobian()) : Workspace(n)),
        interpolated(work.new_vector()),
        memory(owned(CVodeCreate(CV_BDF, work.context.get()), [](void* m) { CVodeFree(&m); })) {}

  /// Calls `evaluate` with the trial point loaded. A positive status makes CVODE shorten the step.
  template <class Evaluate>
  int at(double t, N_Vector y, Evaluate evaluate) noexcept {
    try {
      trial.head(n) = view(y);
      if (options.last_input_is_time) {
        trial[trial.size() - 1] = std::min(origin + t, stop);
      }
      return evaluate(options.backward ? -1.0 : 1.0) ? 0 : 1;
    } catch (...) {
      thrown = std::current_exception();  // It must not unwind through C.
      return -1;
    }
  }

  static int on_rates(sunrealtype t, N_Vector y, N_Vector out, void* data) {
    auto& self = *static_cast<Cvode*>(data);
    return self.at(t, y, [&](double sign) {
      self.field.rates(self.trial, self.f);
      for (Index i = 0; i < self.n; ++i) {
        self.f[i] = self.transform.is_pinned(i) ? 0.0 : sign * self.f[i];
      }
      view(out) = self.f;
      return self.f.allFinite();
    });
  }

  static int on_jacobian(sunrealtype t, N_Vector y, N_Vector /*f*/, SUNMatrix out, void* data,
                         N_Vector /*scratch*/, N_Vector /*scratch*/, N_Vector /*scratch*/) {
    auto& self = *static_cast<Cvode*>(data);
    return self.at(t, y, [&](double sign) {
      // The Jacobian only steers the iteration, so an entry that does not exist can be left out.
      const auto entry = [&](Index i, Index j, double value) {
        return self.transform.is_pinned(i) || self.transform.is_pinned(j) || !std::isfinite(value)
                   ? 0.0
                   : sign * value;
      };
      if (self.sparse) {
        self.sparse->linearise(self.trial);
        store(self.sparse->jacobian(), out);
        double* values = SUNSparseMatrix_Data(out);
        for_each_entry(self.sparse->jacobian(),
                       [&](int i, int j, int k) { values[k] = entry(i, j, values[k]); });
      } else {
        self.field.linearise(self.trial, self.f, self.jacobian);
        view(out) = Matrix::NullaryExpr(self.n, self.n,
                                        [&](Index i, Index j) { return entry(i, j, self.jacobian(i, j)); });
      }
      return true;
    });
  }

  static int on_weights(N_Vector y, N_Vector out, void* data) {
    const auto& self = *static_cast<Cvode*>(data);
    const auto values = view(y);
    auto weights = view(out);
    for (Index i = 0; i < self.n; ++i) {
      // An absolute error in a logarithm is a relative one in the state, which matters until it underflows.
      const double size = std::abs(values[i]);
      const double allowed = self.options.tolerance *
                             (self.transform.is_logarithmic(i) ? 1 + size / 100 : size + self.scales[i]);
      // No step can err by less than the rounding of its result.
      weights[i] = 1 / std::max(allowed, 8 * epsilon * size);
    }
    return 0;
  }

  LogTransform transform;
  Field<double> field;
  Index n;
  Vector scales;
  IntegratorOptions options;
  std::optional<SparseField> sparse;
  Workspace work;
  Owned<N_Vector> interpolated;
  Owned<void*> memory;
  Vector point;
  Vector trial;
  Vector f;
  Matrix jacobian;
  /// CVODE counts time from the start, so that a late start does not limit how short a step can be.
  double origin = 0.0;
  double stop = 0.0;
  double time = 0.0;
  Interval last_step;  ///< In CVODE's time.
  int idle_steps = 0;
  std::string failure;
  std::exception_ptr thrown;
};

Integrator::Integrator(const LogTransform& transform, const Vector& scales, const IntegratorOptions& options)
    : cvode_(std::make_unique<Cvode>(transform, scales, options)) {
  void* memory = cvode_->memory.get();
#if SUNDIALS_VERSION_MAJOR < 7
  CVodeSetErrFile(memory, nullptr);
#endif
  view(cvode_->work.state.get()).setZero();
  CVodeInit(memory, Cvode::on_rates, 0.0, cvode_->work.state.get());
  CVodeSetUserData(memory, cvode_.get());
  CVodeWFtolerances(memory, Cvode::on_weights);
  CVodeSetLinearSolver(memory, cvode_->work.solver.get(), cvode_->work.matrix.get());
  CVodeSetJacFn(memory, Cvode::on_jacobian);
  CVodeSetMaxStep(memory, options.max_step);
  CVodeSetMaxHnilWarns(memory, -1);
  CVodeSetMaxErrTestFails(memory, 30);  // A jump in the rates takes many.
  CVodeSetMaxConvFails(memory, 30);
}

Integrator::~Integrator() = default;

void Integrator::start(const Vector& u, double time) {
  Cvode& c = *cvode_;
  c.point = c.trial = u;
  c.time = c.origin = time;
  c.last_step = 0.0;
  c.idle_steps = 0;
  c.failure.clear();
  view(c.work.state.get()) = u.head(c.n);
  CVodeReInit(c.memory.get(), 0.0, c.work.state.get());
}

bool Integrator::step(double until) {
  Cvode& c = *cvode_;
  const double end = until - c.origin;
  double reached = c.last_step.hi;
  c.stop = until;
  // Two stops can lie closer together than CVODE can tell apart. The states are then held.
  if (end - reached <= 100 * epsilon * end) {
    c.time = until;
    return true;
  }
  CVodeSetStopTime(c.memory.get(), end);
  const int status = CVode(c.memory.get(), end, c.work.state.get(), &reached, CV_ONE_STEP);
  if (c.thrown) {
    std::rethrow_exception(std::exchange(c.thrown, nullptr));
  }
  c.idle_steps = reached - c.last_step.hi > 4 * epsilon * c.time ? 0 : c.idle_steps + 1;
  if (status < 0) {
    c.failure = cause_of(status);
  } else if (c.idle_steps > 200) {
    c.failure = "the step size fell to nothing: the solution blows up, or the equations are singular there";
  } else {
    c.last_step = {c.last_step.hi, reached};
    c.time = reached == end ? until : std::min(c.origin + reached, until);
    c.point.head(c.n) = view(c.work.state.get());
    if (c.options.last_input_is_time) {
      c.point[c.point.size() - 1] = c.time;
    }
  }
  return c.failure.empty();
}

double Integrator::time() const { return cvode_->time; }
const std::string& Integrator::failure() const { return cvode_->failure; }
const Vector& Integrator::point() const { return cvode_->point; }

Vector Integrator::point_at(double time) const {
  const Cvode& c = *cvode_;
  Vector u = c.point;
  // CVODE interpolates only within its last step, and cannot fail there.
  if (const double within = std::max(time - c.origin, c.last_step.lo); within < c.last_step.hi) {
    CVodeGetDky(c.memory.get(), within, 0, c.interpolated.get());
    u.head(c.n) = view(c.interpolated.get());
  }
  if (c.options.last_input_is_time) {
    u[u.size() - 1] = time;
  }
  return u;
}

}  // namespace arcfold
