// The distances over which the equations change, which neither a shift nor a change of units alters.

#include "continuation/cycles/search.hpp"
#include "core/field/field.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

/// For each state, about how far it must move from the equilibrium u to change the dynamics there; infinite
/// if that is not known. The dynamics are measured by the feedback loops J_ij J_ji, and J_ij J_jk J_ki, which
/// have no units.
Vector lengths_at(const Problem& problem, const Vector& u) {
  const Index n = problem.states();
  Field<double> field(problem.system().plain());
  const Matrix here = field.jacobian(u).leftCols(n);
  const auto loops = [](const Matrix& a) {
    Matrix both(a.rows(), 2 * a.cols());
    both << a.cwiseProduct(a.transpose()), a.lazyProduct(a).cwiseProduct(a.transpose());
    return both;
  };
  const Matrix known = loops(here);
  const double rate =
      std::max(std::sqrt(known.leftCols(n).cwiseAbs().sum()), std::cbrt(known.rightCols(n).cwiseAbs().sum()));
  const auto acts = [&](Index i, double distance) {
    return std::ranges::any_of(std::array{distance, -distance}, [&](double step) {
      const Matrix change =
          (loops(field.jacobian(u + step * Vector::Unit(u.size(), i)).leftCols(n)) - known).cwiseAbs();
      return !(change.leftCols(n).sum() + change.rightCols(n).sum() / rate < rate * rate / 2);
    });
  };
  Vector lengths = Vector::Constant(n, infinity);
  for (Index i = 0; i < n && rate > 0; ++i) {
    double distance = problem.scale(i, u[i]);
    const bool is_too_far = acts(i, distance);
    for (int round = 0; round < 20 && std::isinf(lengths[i]); ++round) {
      distance *= is_too_far ? 0.25 : 4.0;
      lengths[i] = acts(i, distance) != is_too_far ? distance * (is_too_far ? 2.0 : 0.5) : infinity;
    }
  }
  // A state that enters linearly moves as far as the others drive it within its own time scale.
  Vector drive = Vector::Zero(n);
  Vector rates;
  for (const Index i : positions_where(n, [&](Index j) { return std::isfinite(lengths[j]); })) {
    for (const double step : {lengths[i], -lengths[i]}) {
      field.rates(u + step * Vector::Unit(u.size(), i), rates);
      drive = drive.cwiseMax(Vector(rates.array().isFinite().select(rates.cwiseAbs(), 0.0)));
    }
  }
  return Vector::NullaryExpr(n, [&](Index i) {
    const double driven = drive[i] / std::sqrt(known.row(i).head(n).cwiseAbs().sum());
    return std::isinf(lengths[i]) && driven > 1e-9 * problem.scale(i, u[i]) ? driven : lengths[i];
  });
}

}  // namespace

Problem scaled_for_cycles(Problem problem, const std::vector<Vector>& equilibria) {
  const Index n = problem.states();
  const auto crossed =
      positions_where(n, [&](Index i) { return problem.system().plane(i) != Plane::factored; });
  if (n > most_states::searched_finely || crossed.empty() || equilibria.empty() || problem.is_callback()) {
    return problem;
  }
  Matrix lengths(n, equilibria.size());
  Matrix sizes(n, equilibria.size());
  for (Index k = 0; k < lengths.cols(); ++k) {
    lengths.col(k) = lengths_at(problem, equilibria[k]);
    sizes.col(k) = equilibria[k].head(n).cwiseAbs();
  }
  // A state with an invariant plane is measured by its logarithm, and its distance from 0 does have a
  // meaning.
  for (const Index i : crossed) {
    const double least = std::min(lengths.row(i).minCoeff(), (problem.upper()[i] - problem.lower()[i]) / 5);
    if (std::isfinite(least) && problem.typical()[i] < least / 10) {
      problem.refine_scale(i, least);
    }
    if (const double widest = 100 * lengths.row(i).maxCoeff();
        widest < sizes.row(i).minCoeff() && std::isinf(problem.upper()[i] - problem.lower()[i])) {
      problem.limit_scale(i, std::max(widest / 3, 1e-5 * sizes.row(i).maxCoeff()));
    }
  }
  return problem;
}

}  // namespace arcfold
