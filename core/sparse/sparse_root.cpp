#include "core/sparse/sparse_root.hpp"

#include "core/sparse/sparse_lu.hpp"

namespace arcfold {

Outcome<> find_sparse_root(SparseField& field, Vector& u, const Vector& scale) {
  constexpr int most_iterations = 200;
  constexpr int most_shortened = 12;
  const Index n = field.states();
  SparseLu lu;
  int shortened = 0;
  int negligible = 0;
  double contraction = 1.0;
  for (int iteration = 0; iteration < most_iterations && shortened <= most_shortened; ++iteration) {
    if (!field.linearise(u)) {
      return Failure{Cause::not_finite};
    }
    if (field.rates().isZero(0.0)) {
      return success;
    }
    // On a plane grid old factors are worth keeping for as long as they gain a digit in each step.
    if (!(contraction < 0.1 && lu.has_much_fill()) && !lu.factorise(field.jacobian(), 0.0)) {
      return Failure{Cause::singular};
    }
    const Vector x = u.head(n);
    const Vector weights = (x.cwiseAbs() + scale).cwiseInverse();
    Vector step = field.rates();
    lu.solve_in_place(step);
    const double length = step.cwiseProduct(weights).lpNorm<Eigen::Infinity>();
    // The terms of a state that is on its way to 0 vanish with it, so its scale stands in for it.
    const Vector terms =
        field.jacobian().sizes() * Vector(((x + step).array().abs() <= 1e-3 * x.array().abs())
                                              .select(x.cwiseAbs() + 1e-5 * scale, x.cwiseAbs()));
    // A rate whose terms cancel, or that a double root flattens, may never look small beside its Jacobian.
    negligible += length < 1e-13 ? 1 : 0;
    const bool is_last =
        length < 1e-7 && (negligible > 20 || (field.rates().array().abs() <= 1e-11 * terms.array()).all());
    bool was_too_long = false;
    double share = std::min(1.0, 100 / length);
    for (;; share /= 2) {
      if (!(share > (was_too_long ? 1e-4 : 1e-12))) {
        return Failure{Cause::diverged};
      }
      u.head(n) = x + share * step;
      // Only the edge of the domain has shortened a step to where the rates have no value.
      if (Vector next = field.evaluate(u); next.allFinite()) {
        lu.solve_in_place(next);
        contraction = next.cwiseProduct(weights).norm() / step.cwiseProduct(weights).norm();
        if (length < 1e-7 || contraction <= 1 - share / 4) {
          break;
        }
        was_too_long = true;
      }
    }
    if (is_last) {
      return success;
    }
    // A step that had to be cut to a small share shows that the iteration is near a singular Jacobian.
    const int weight = share < 0.05 ? 7 : 1;
    shortened += was_too_long ? weight : 0;
  }
  return Failure{Cause::diverged};
}

}  // namespace arcfold
