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
  // A state that enters linearly moves as far as the others drive it.
  for (Index round = 0; round < n; ++round) {
    const Vector driven =
        (here.cwiseAbs() * lengths.array().isFinite().select(lengths, 0.0).matrix().asDiagonal())
            .eval()
            .rowwise()
            .sum() /
        rate;
    const Vector own =
        here.diagonal().cwiseAbs().cwiseProduct(lengths.array().isFinite().select(lengths, 0.0).matrix()) /
        rate;
    lengths = ((driven - own).array() > 0).select(lengths.cwiseMin(10 * (driven - own)), lengths);
  }
  return lengths;
}

}  // namespace

Problem scaled_for_cycles(Problem problem, const std::vector<Vector>& equilibria) {
  const Index n = problem.states();
  const auto crossed =
      positions_where(n, [&](Index i) { return problem.system().plane(i) != Plane::factored; });
  if (n > most_states::searched_finely || crossed.empty() || equilibria.empty()) {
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
    if (const double widest = 100 * lengths.row(i).maxCoeff(); widest < sizes.row(i).minCoeff()) {
      problem.limit_scale(i, std::max(widest / 3, 1e-5 * sizes.row(i).maxCoeff()));
    }
  }
  return problem;
}

}  // namespace arcfold
