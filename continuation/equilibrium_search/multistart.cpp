#include "continuation/equilibrium_search/multistart.hpp"

#include "core/solvers/integrator.hpp"
#include "core/sparse/sparsity.hpp"

namespace arcfold {

EquilibriumSolver::OnFace::OnFace(const Problem& problem, const Face& face) : field(problem, face) {
  const Index m = std::ssize(field.free());
  if (m == 0) {
    return;
  }
  solver.emplace(
      m,
      [this, m](const Vector& x, Vector& residual, Matrix& jacobian) {
        const auto& free = field.free();
        u(free) = x;
        field.linearise(u);
        residual = Vector::NullaryExpr(m, [&](Index r) { return field.residual(free[r]); });
        jacobian = Matrix::NullaryExpr(m, m, [&](Index r, Index c) { return field.slope(free[r], free[c]); });
      },
      problem.system().factored()->noise);
}

std::optional<FoundEquilibrium> EquilibriumSolver::solve(const Face& face, const Vector& guess) {
  OnFace& on = faces_.try_emplace(face, problem_, face).first->second;
  const auto& free = on.field.free();
  on.u = guess;
  for (Index i = 0; i < problem_.states(); ++i) {
    on.u[i] = face[i] ? 0.0 : guess[i];
  }
  Vector x = guess(free);
  if (on.solver && !on.solver->solve(x, problem_.typical()(free))) {
    return std::nullopt;
  }
  on.u(free) = x;
  if (!errors_.is_root(face, on.u, errors_.at(face, on.u))) {
    return std::nullopt;
  }
  return FoundEquilibrium{face, on.u};
}

bool EquilibriumSolver::are_same(const FoundEquilibrium& a, const FoundEquilibrium& b) {
  if (a.face != b.face || !(problem_.distance(a.u, b.u) < std::max(1e-9, 10 * problem_.noise().of_rates()))) {
    return false;
  }
  const auto box_of = [this](const FoundEquilibrium& find) {
    return errors_.box_around(find.face, find.u, errors_.at(find.face, find.u));
  };
  return ((a.u - b.u).array().abs() <= 1e-13 * a.u.array().abs()).all() || overlap(box_of(a), box_of(b));
}

std::optional<FoundEquilibrium> EquilibriumSolver::solve(const Vector& guess) {
  const Index n = problem_.states();
  Field<double> field(problem_.system().plain());
  Vector u = guess;
  Matrix full;
  RootSolver solver(
      n,
      [&](const Vector& x, Vector& residual, Matrix& jacobian) {
        u.head(n) = x;
        field.linearise(u, residual, full);
        jacobian = full.leftCols(n);
      },
      problem_.noise());
  Vector x = guess.head(n);
  if (!solver.solve(x, problem_.typical().head(n))) {
    return std::nullopt;
  }
  u.head(n) = x;
  const Face face = problem_.snap_to_invariant_planes(u, 1e-7);
  return solve(face, u);
}

double typical_rate(const Problem& problem, const Vector& u) {
  double size = 0.0;
  if (const SharedProgram& program = problem.system().plain(); is_sparse(*program)) {
    size = fastest_rate(program, u);
  } else {
    Matrix a = Field<double>(program).jacobian(u).leftCols(problem.states());
    std::vector<Complex> values(a.rows());
    size = EigenvalueSolver().compute(a, values);
  }
  return size > 0 && size < infinity ? size : 1.0;
}

Excursion simulate_briefly(const Problem& problem, const Vector& u, int steps) {
  const double horizon = 1e10 / typical_rate(problem, u);
  Integrator integrator(problem.system(), 1e-6 * problem.typical(),
                        {.tolerance = 1e-5, .until = horizon, .always_implicit = true});
  integrator.start(u);
  Excursion excursion{u, u.cwiseAbs(), u};
  for (int step = 0; step < steps && excursion.survived && integrator.time() < horizon &&
                     problem.monitor().proceed("simulation");
       ++step) {
    const bool has_moved = static_cast<bool>(integrator.step());
    excursion.end = integrator.state();
    excursion.peak = excursion.peak.cwiseMax(excursion.end.cwiseAbs());
    excursion.centre += (excursion.end - excursion.centre) / (step + 2);
    excursion.survived = has_moved && excursion.peak.cwiseQuotient(problem.typical()).maxCoeff() < 1e20;
  }
  return excursion;
}

}  // namespace arcfold
