#include "analysis/portraits/dynamics.hpp"

#include <fmt/core.h>

#include "core/linear/singular_vectors.hpp"
#include "core/model/names.hpp"

namespace arcfold::portraits {
namespace {

/// A problem pulls every orbit to the totals of its first start state. Here each must keep its own.
System unconstrained(const Model& model, std::vector<Assignment> set) {
  std::erase_if(set, [&](const Assignment& each) { return !has_parameter(model.definition(), each.name); });
  return {model.with(set), {}};
}

}  // namespace

Dynamics::Dynamics(const Model& model, const Options& options)
    : problem_(model, options, {}),
      system_(unconstrained(model, options.set)),
      plain_(system_.plain()),
      factored_(system_.factored()) {}

Vector Dynamics::rates(const Vector& state) {
  Vector f;
  plain_.rates(state, f);
  return f;
}

Vector Dynamics::factored_rates(const Vector& state) {
  Vector f;
  factored_.rates(state, f);
  return f;
}

Mode Dynamics::mode(const PlotBox& plot_box, const Vector& equilibrium, double eigenvalue) const {
  const Vector scales = plot_box.widths();
  const Index last = scales.size() - 1;
  Matrix shifted = Field<double>(problem_.system().plain()).jacobian(equilibrium);
  shifted = scales.cwiseInverse().asDiagonal() * shifted * scales.asDiagonal();
  shifted.diagonal().array() -= eigenvalue;
  const SingularVectors found = singular_vectors(shifted);
  const double sign = std::copysign(1.0, found.left.col(last).dot(found.right.col(last)));
  return {found.right.col(last).cwiseProduct(scales), sign * found.left.col(last).cwiseQuotient(scales)};
}

Trajectory Dynamics::trajectory(const PlotBox& plot_box, bool backward) const {
  const Vector widths = plot_box.widths();
  const Vector lower = Vector::NullaryExpr(widths.size(), [&](Index i) { return plot_box.box[i].lower; });
  const Vector upper = Vector::NullaryExpr(widths.size(), [&](Index i) { return plot_box.box[i].upper; });
  return {system_,
          problem_.monitor(),
          {.integrator = {.tolerance = 1e-10, .backward = backward},
           .scales = widths,
           .lower = lower,
           .upper = upper,
           .least = lower - 100 * widths,
           .most = upper + 100 * widths,
           .most_steps_outside = 1000,
           .nonnegative = plot_box.nonnegative,
           .stage = "portrait"}};
}

void Dynamics::doubt_if_failed(const LimitSet& end, const Vector& start) const {
  if (end.kind == LimitSet::Kind::failed) {
    problem_.doubt(DoubtCode::integration_failed,
                   fmt::format("the orbit from {} could not be followed: {}", problem_.describe(start),
                               end.failure.reason()));
  }
}

}  // namespace arcfold::portraits
