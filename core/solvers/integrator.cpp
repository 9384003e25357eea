#include "solvers/integrator.hpp"

#include <exception>
#include <utility>

#include <cvode/cvode.h>

#include "field/field.hpp"
#include "solvers/sundials.hpp"
#include "sparse/sparsity.hpp"

namespace arcfold {

struct Integrator::Cvode {
  Cvode(Chart given_chart, const Vector& given_scales, const IntegratorOptions& given_options)
      : chart(std::move(given_chart)),
        field(chart.program()),
        n(field.states()),
        scales(given_scales.head(n)),
        options(given_options),
        sparse(is_sparse(*chart.program()) ? std::optional(SparseField(chart.program())) : std::nullopt),
        work(sparse ? Workspace(sparse->jacobian()) : Workspace(n)),
        interpolated(work.new_vector()),
        memory(owned(CVodeCreate(CV_BDF, work.context.get()), [](void* m) { CVodeFree(&m); })) {}

  /// Calls `evaluate` with the trial point loaded. A positive status makes CVODE shorten the step.
  template <class Evaluate>
  int at(double t, N_Vector y, Evaluate evaluate) noexcept {
    try {
      trial.head(n) = view(y);
      if (options.last_input_is_time) {
        trial[trial.size() - 1] = t;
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
        self.f[i] = self.chart.is_pinned(i) ? 0.0 : sign * self.f[i];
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
        return self.chart.is_pinned(i) || self.chart.is_pinned(j) || !std::isfinite(value) ? 0.0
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
      weights[i] = 1 / (self.options.tolerance *
                        (self.chart.is_logarithmic(i) ? 1 + size / 100 : size + self.scales[i]));
    }
    return 0;
  }

  Chart chart;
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
  double time = 0.0;
  int idle_steps = 0;
  std::string failure;
  std::exception_ptr thrown;
};

Integrator::Integrator(const Chart& chart, const Vector& scales, const IntegratorOptions& options)
    : cvode_(std::make_unique<Cvode>(chart, scales, options)) {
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
  c.time = time;
  c.idle_steps = 0;
  c.failure.clear();
  view(c.work.state.get()) = u.head(c.n);
  CVodeReInit(c.memory.get(), time, c.work.state.get());
}

bool Integrator::step(double until) {
  Cvode& c = *cvode_;
  double reached = c.time;
  CVodeSetStopTime(c.memory.get(), until);
  const int status = CVode(c.memory.get(), until, c.work.state.get(), &reached, CV_ONE_STEP);
  if (c.thrown) {
    std::rethrow_exception(std::exchange(c.thrown, nullptr));
  }
  c.idle_steps = reached - c.time > 4 * epsilon * reached ? 0 : c.idle_steps + 1;
  if (status == CV_FIRST_RHSFUNC_ERR || status == CV_REPTD_RHSFUNC_ERR || status == CV_UNREC_RHSFUNC_ERR) {
    c.failure = "the equations are undefined or overflow there";
  } else if (status < 0 || c.idle_steps > 200) {
    c.failure = "the step size fell to nothing: the solution blows up, or the equations are singular there";
  } else {
    c.time = reached;
    c.point.head(c.n) = view(c.work.state.get());
    if (c.options.last_input_is_time) {
      c.point[c.point.size() - 1] = reached;
    }
  }
  return c.failure.empty();
}

double Integrator::time() const { return cvode_->time; }
const std::string& Integrator::failure() const { return cvode_->failure; }
const Vector& Integrator::point() const { return cvode_->point; }

Vector Integrator::point_at(double time) const {
  Vector u = cvode_->point;
  if (CVodeGetDky(cvode_->memory.get(), time, 0, cvode_->interpolated.get()) == CV_SUCCESS) {
    u.head(cvode_->n) = view(cvode_->interpolated.get());
    if (cvode_->options.last_input_is_time) {
      u[u.size() - 1] = time;
    }
  }
  return u;
}

}  // namespace arcfold
