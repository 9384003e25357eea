#include "core/solvers/sparse_root.hpp"

#include "core/solvers/kinsol.hpp"
#include "core/sparse/sparse_lu.hpp"

namespace arcfold {
namespace {

/// KINSOL's callbacks. A positive status makes it halve the step, at most four times.
struct Equations {
  static int on_residual(N_Vector at, N_Vector f, void* data) {
    auto& self = *static_cast<Equations*>(data);
    self.u.head(self.field.states()) = view(at);
    view(f) = self.field.evaluate(self.u);
    return self.field.rates().allFinite() ? 0 : 1;
  }

  static int on_jacobian(N_Vector at, N_Vector /*f*/, SUNMatrix out, void* data, N_Vector /*scratch*/,
                         N_Vector /*scratch*/) {
    auto& self = *static_cast<Equations*>(data);
    self.u.head(self.field.states()) = view(at);
    const bool is_finite = self.field.linearise(self.u);
    store(self.field.jacobian(), out);
    return is_finite ? 0 : -1;
  }

  SparseField& field;
  Vector& u;
};

}  // namespace

Outcome<> find_sparse_root(SparseField& field, Vector& u, const Vector& scale) {
  const Index n = field.states();
  if (!field.linearise(u)) {
    return Failure{Cause::not_finite};
  }
  if (field.rates().isZero(0.0)) {
    return success;
  }
  Equations equations{field, u};
  Kinsol kinsol(
      Workspace(field.jacobian()), Equations::on_residual, Equations::on_jacobian, &equations,
      {.iterations = 20, .least_step = 1e-7, .longest_step = 100 * std::sqrt(static_cast<double>(n))});
  const Vector size = u.head(n).cwiseAbs() + scale;
  u.head(n) = kinsol.iterate(u.head(n), size, field.jacobian().cwiseAbs() * size + field.rates().cwiseAbs());

  // On a fine grid rounding hides the residual long before the error is gone, but Newton's steps show it.
  SparseLu lu;
  double last = infinity;
  for (int iteration = 0; iteration < 8 && last > 1e-10; ++iteration) {
    if (!field.linearise(u)) {
      return Failure{Cause::not_finite};
    }
    if (!lu.factorise(field.jacobian(), 0.0)) {
      return Failure{Cause::singular};
    }
    Vector step = field.rates();
    lu.solve_in_place(step);
    const double length = step.cwiseQuotient(u.head(n).cwiseAbs() + scale).lpNorm<Eigen::Infinity>();
    if (!(length < std::min(last / 2, 0.5))) {
      break;
    }
    u.head(n) += step;
    last = length;
  }
  return last < 1e-7 ? Outcome(success) : kinsol.failure();
}

}  // namespace arcfold
