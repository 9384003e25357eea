#include "continuation/equilibria/listing.hpp"
#include "core/field/field.hpp"
#include "core/linear/singular_vectors.hpp"
#include "support/size_limits.hpp"

namespace arcfold {

// The point is moved some way along a null vector v of the Jacobian, and the Gauss-Newton method then lowers
// the rates in the plane normal to v. Only on a continuum does that bring them to zero.
bool lies_on_continuum(const Problem& problem, const Vector& u) {
  const double negligible = problem.noise().of_slopes(1e-7);
  const Index n = problem.states();
  if (n > most_states::examined_closely) {
    return false;
  }
  const Vector scale = problem.scale(u).head(n);
  Field<double> field(problem.system().plain());
  Vector moved = u;
  moved.head(n) += 0.05 * scale.cwiseProduct(scattered(n).cwiseAbs());
  const Vector row_size =
      ((field.jacobian(u).cwiseAbs() + field.jacobian(moved).cwiseAbs()).leftCols(n) * scale).array() +
      1e-300;
  Vector f;
  Matrix a;
  const auto linearise = [&](const Vector& at) {
    Matrix jacobian;
    field.linearise(at, f, jacobian);
    f = f.cwiseQuotient(row_size);
    a = row_size.cwiseInverse().asDiagonal() * jacobian.leftCols(n) * scale.asDiagonal();
    return f.allFinite() && a.allFinite();
  };
  if (!linearise(u)) {
    return false;
  }
  const SingularVectors null = singular_vectors(a);
  if (!(null.values[n - 1] < negligible)) {
    return false;
  }
  const Vector v = null.right.col(n - 1);
  const auto extends_to = [&](double side) {
    moved = u;
    // The rates grow with the square of this at a branch point, and that must stand clear of their noise.
    moved.head(n) +=
        side * std::clamp(5 * problem.noise().of_double_root(), 0.05, 0.15) * scale.cwiseProduct(v);
    for (Index j = n; j < u.size(); ++j) {
      moved[j] += std::copysign(0.01 * problem.scale(j, u[j]), u[j] - problem.nearer_bound(j, u[j]));
    }
    for (int iteration = 0; iteration < 12 && linearise(moved); ++iteration) {
      if (f.norm() < std::max(10 * epsilon, 2 * problem.noise().rates)) {
        return problem.distance(u, moved) < 0.2;
      }
      const SingularVectors svd = singular_vectors(a - (a * v) * v.transpose());
      const Vector shares =
          (svd.values.array() > negligible).select((svd.left.transpose() * f).cwiseQuotient(svd.values), 0.0);
      moved.head(n) -= (svd.right * shares).cwiseProduct(scale);
    }
    return false;
  };
  // Within noise, a branch that passes near can look like a continuum on one side.
  return extends_to(1.0) && (problem.noise().rates < 1e-13 || extends_to(-1.0));
}

}  // namespace arcfold
