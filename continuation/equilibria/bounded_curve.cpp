#include "continuation/equilibria/bounded_curve.hpp"

#include <fmt/core.h>

namespace arcfold {

Vector BoundedCurve::place_scale(const Vector& row) const {
  return Vector::NullaryExpr(problem_.inputs(),
                             [&](Index column) { return problem_.scale(input_of(column), row[column]); });
}

void BoundedCurve::write_place(const Vector& u, Vector& row) const {
  for (Index column = 0; column < problem_.inputs(); ++column) {
    row[column] = u[input_of(column)];
  }
}

std::vector<std::string> BoundedCurve::place_names() const {
  std::vector<std::string> names;
  names.reserve(problem_.inputs());
  for (Index column = 0; column < problem_.inputs(); ++column) {
    names.push_back(problem_.name(input_of(column)));
  }
  return names;
}

void BoundedCurve::write_margins(Sample& sample) const {
  const Index inputs = problem_.inputs();
  sample.margins.resize(inputs + 1);
  sample.margins[inputs] = 1.0;
  for (Index i = 0; i < inputs; ++i) {
    sample.margins[i] = problem_.margin(i, sample.u[i]);
    sample.margins[inputs] = std::min(sample.margins[inputs], problem_.room_to_grow(i, sample.u[i]));
  }
}

BranchEnd BoundedCurve::reach_margin(Index k, Sample& sample) const {
  if (k == problem_.inputs()) {
    return {"unbounded", "a state, or a rate of change, has grown far beyond its usual size"};
  }
  const double bound = problem_.nearer_bound(k, sample.u[k]);
  sample.row[(k + problem_.parameters()) % problem_.inputs()] = bound;
  return {k < problem_.states() ? "box" : "range", fmt::format("{} reaches {}", problem_.name(k), bound)};
}

}  // namespace arcfold
