#include "analysis/portraits/dynamics.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/linear/singular_vectors.hpp"
#include "core/model/names.hpp"
#include "support/constants.hpp"

namespace arcfold::portraits {
namespace {

/// A problem pulls every orbit to the totals of its first start state. Here each must keep its own.
System unconstrained(const Model& model, std::vector<Assignment> set) {
  std::erase_if(set, [&](const Assignment& each) { return !has_parameter(model.definition(), each.name); });
  return {model.with(set), {}};
}

}  // namespace

Vector PlotBox::widths() const {
  return Vector::NullaryExpr(states(), [this](Index i) { return width(i); });
}

double PlotBox::excess(const Vector& state) const {
  double most = -infinity;
  for (Index i = 0; i < states(); ++i) {
    most = std::max(most, std::max(box[i].lower - state[i], state[i] - box[i].upper) / width(i));
  }
  return most;
}

Vector PlotBox::at(Vector base, double across, double up) const {
  base[pair[0]] = std::lerp(box[pair[0]].lower, box[pair[0]].upper, across);
  base[pair[1]] = std::lerp(box[pair[1]].lower, box[pair[1]].upper, up);
  return base;
}

Dynamics::Dynamics(const Problem& problem)
    : problem_(problem),
      system_(unconstrained(problem.given_model(), problem.options().set)),
      plain_(system_.plain()),
      factored_(system_.factored()) {}

Vector Dynamics::rates(const Vector& state, bool factored) {
  Vector f;
  (factored ? factored_ : plain_).rates(state, f);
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
           .nonnegative = problem_.options().nonnegative,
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
