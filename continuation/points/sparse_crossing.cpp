
#include "continuation/points/branch_point.hpp"
#include "core/sparse/sparse_field.hpp"
#include "core/sparse/sparse_lu.hpp"
#include "normal_forms/expansion.hpp"

namespace arcfold {

Outcome<Crossing> find_crossing(const Problem& problem, const Vector& u, double reach) {
  const Index n = problem.states();
  const Vector scale = problem.norm_scale(u);
  const auto length = [&](const Vector& change) { return change.cwiseQuotient(scale).norm(); };
  Field<double> rates(problem.system().plain());
  Crossing crossing{u};
  Vector f;
  double last = infinity;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const Expansion<double> field(rates, crossing.u, problem.scale(u));
    const Mode<double> mode = field.mode(0.0);
    const auto reduced = [&](const std::vector<ComplexVector>& vectors) {
      return project(mode.p, field.form(vectors)).real();
    };
    ComplexVector null = ComplexVector::Zero(n + 1);
    null.head(n) = mode.q;
    ComplexVector drift = ComplexVector::Unit(n + 1, n);
    drift.head(n) = field.solve(0.0, field.parameter_slope(0), mode);
    null /= length(null.real());
    drift /= length(drift.real());
    const double a = reduced({null, null});
    const double b = reduced({null, drift});
    const double c = reduced({drift, drift});
    const double along_null = reduced({null});
    const double along_drift = reduced({drift});

    rates.rates(crossing.u, f);
    Vector step =
        ((b * along_drift - c * along_null) * null + (b * along_null - a * along_drift) * drift).real() /
        (a * c - b * b);
    step.head(n) += field.solve(0.0, f.cast<Complex>(), mode).real();
    crossing.u += step;
    if (!(length(crossing.u - u) <= reach)) {
      return Failure{Cause::diverged};
    }
    if (length(step) < 1e-9 || (length(step) < 1e-6 && length(step) > last / 3)) {
      SparseField sparse(problem.system().plain());
      sparse.linearise(crossing.u);
      const Vector p = mode.p.real();
      const double rounding =
          16 * epsilon * p.cwiseAbs().dot(sparse.jacobian().sizes() * Vector(crossing.u.head(n).cwiseAbs()));
      crossing.is_true =
          std::abs(p.dot(sparse.rates())) <= rounding + 1e-13 * (std::abs(a) + std::abs(b) + std::abs(c));
      for (const Eigen::Vector2d& root : isotropic_directions(a, b, c)) {
        const Vector tangent = (root[0] * null + root[1] * drift).real();
        crossing.tangents.emplace_back(tangent / length(tangent));
      }
      return crossing;
    }
    last = length(step);
  }
  return Failure{Cause::diverged};
}

std::vector<Vector> sparse_null_directions(const Problem& problem, const Vector& u) {
  constexpr Index draws = 6;
  const Index n = problem.states();
  SparseField field(problem.system().plain());
  SparseLu lu;
  if (!field.linearise(u) || !lu.factorise(field.jacobian(), 0.0)) {
    return {};
  }
  // One step of inverse iteration leaves only the part of a vector that lies in the null space.
  return list_of(positions_below(draws), [&](Index draw) {
    Vector x = scattered(n, draw);
    lu.solve_in_place(x);
    x.conservativeResizeLike(Vector::Zero(n + 1));
    return Vector(x / x.cwiseQuotient(problem.norm_scale(u)).norm());
  });
}

}  // namespace arcfold
