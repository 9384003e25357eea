#include "continuation/cycles/projection_conditions.hpp"

#include "core/linear/eigenvalues.hpp"
#include "core/linear/lu.hpp"
#include "core/linear/singular_vectors.hpp"

namespace arcfold {
namespace {

Matrix solved(Matrix matrix, Matrix sides) {
  const Lu<double> lu(std::move(matrix));
  for (auto column : sides.colwise()) {
    lu.solve_in_place(column.data());
  }
  return sides;
}

/// The matrix with the eigenvalues 1 and -1 where X has those of positive and of negative real part, by
/// Newton's iteration X <- (c X + (c X)^-1) / 2. Unlike eigenvectors, it stays accurate where two eigenvalues
/// collide.
Matrix matrix_sign(Matrix x) {
  for (int iteration = 0; iteration < 40; ++iteration) {
    const Matrix inverse = solved(x, Matrix::Identity(x.rows(), x.cols()));
    const double c = std::sqrt(inverse.norm() / x.norm());
    const double change = (c * x - inverse / c).norm() / x.norm();
    x = (c * x + inverse / c) / 2;
    if (!(change > 1e-9 * c)) {
      break;
    }
  }
  return x;
}

}  // namespace

ProjectionConditions::ProjectionConditions(const Problem& problem, const LogTransform& transform,
                                           const Splitting& splitting)
    : problem_(problem),
      transform_(transform),
      splitting_(splitting),
      free_(positions_where(problem.states(), [&](Index i) { return !transform.is_pinned(i); })),
      columns_(positions_where(problem.inputs(),
                               [&](Index i) { return i >= problem.states() || !transform.is_pinned(i); })),
      field_(problem.system().plain()) {}

ProjectionConditions::Local ProjectionConditions::local(const Vector& u) const {
  Vector rates;
  Matrix jacobian;
  field_.linearise(u, rates, jacobian);
  Local at{problem_.scale(u)(columns_), {}, {}, {}};
  const Vector inverse = at.scale.head(dimension()).cwiseInverse();
  at.rates = rates(free_).cwiseProduct(inverse);
  at.jacobian = inverse.asDiagonal() * jacobian(free_, columns_) * at.scale.asDiagonal();
  at.by_states = at.jacobian.leftCols(dimension());
  return at;
}

Matrix ProjectionConditions::jacobian_slope(const Vector& u, const Local& at, const Vector& direction) const {
  Vector along = Vector::Zero(u.size());
  along(free_) = direction.cwiseProduct(at.scale.head(dimension()));
  return at.scale.head(dimension()).cwiseInverse().asDiagonal() *
         field_.jacobian_slope(u, along)(free_, columns_) * at.scale.asDiagonal();
}

Spectrum ProjectionConditions::eigenvalues_at(const Vector& u) const {
  return eigenvalues(local(u).by_states);
}

double ProjectionConditions::leaving_share(const Vector& saddle, const Vector& u) const {
  const Local at = local(saddle);
  Vector rates;
  field_.rates(u, rates);
  const Vector velocity = rates(free_).cwiseQuotient(at.scale.head(dimension()));
  return (forbidden_projector(at, 1) * velocity).norm() / velocity.norm();
}

/// The spectral projector onto the directions in which this end of the orbit may not move.
Matrix ProjectionConditions::forbidden_projector(const Local& at, Index side) const {
  const Index above = above_gap(side);
  const Matrix identity = Matrix::Identity(dimension(), dimension());
  Matrix sign = above == 0 ? -identity : identity;
  if (above > 0 && above < dimension()) {
    const Spectrum values = eigenvalues(at.by_states);
    sign = matrix_sign(at.by_states - (values[above - 1] + values[above]).real() / 2 * identity);
  }
  return (identity + (side == 0 ? -1.0 : 1.0) * sign) / 2;
}

/// Newton's method on f + s w = 0 and w.f_x v = 0, for the states and s, where w and v are the nearly null
/// vectors.
Outcome<LimitPoint> ProjectionConditions::fold_near(const Vector& end, Vector& left_vector) const {
  const Index d = dimension();
  Vector u = end;
  for (int iteration = 0; iteration < 20; ++iteration) {
    const Local at = local(u);
    if (!at.jacobian.allFinite()) {
      break;
    }
    const SingularVectors vectors = singular_vectors(at.by_states);
    left_vector = vectors.left.col(d - 1);
    const Vector right = vectors.right.col(d - 1);
    const Vector bend = jacobian_slope(u, at, right).leftCols(d).transpose() * left_vector;
    Matrix matrix(d + 1, d + 1);
    matrix << at.by_states, left_vector, bend.transpose(), 0.0;
    Vector residual(d + 1);
    residual << at.rates, left_vector.dot(at.by_states * right);
    const Vector step = solved(matrix, residual).col(0).head(d);
    u(free_) -= step.cwiseProduct(at.scale.head(d));
    if (step.norm() < problem_.noise().of_slopes(1e-12)) {
      const double offset = left_vector.dot((end - u)(free_).cwiseQuotient(at.scale.head(d)));
      // With x = xi v and xi = w.x / w.v, the motion is xi' = a xi^2, where a = w.B(v, v) / (2 w.v).
      const double overlap = left_vector.dot(right);
      return LimitPoint{u, eigenvalues(at.by_states),
                        offset / overlap * std::copysign(1.0, bend.dot(right) * overlap)};
    }
  }
  return Failure{Cause::diverged, "no fold of equilibria lies at the end of the orbit"};
}

Outcome<LimitPoint> ProjectionConditions::limit(const Vector& u, Index side) const {
  if (Vector unused; splitting_.has_centre) {
    return fold_near(u, unused);
  }
  const Index d = dimension();
  LimitPoint point{u, {}};
  for (int iteration = 0; iteration < 20; ++iteration) {
    const Local at = local(point.u);
    point.eigenvalues = eigenvalues(at.by_states);
    const double own = std::abs(point.eigenvalues[splitting_.unstable - 1 + side]);
    const double other = std::abs(point.eigenvalues[splitting_.unstable - side]);
    // Beside a fold the equilibrium depends on the square root of the errors. The end of the orbit shows
    // better where it is, so that is moved only within the directions in which the orbit arrives.
    const Matrix held = other < 0.01 * own ? forbidden_projector(at, side) : Matrix::Zero(d, d);
    const Vector step = solved(at.by_states - at.by_states * held + own * held, at.rates - held * at.rates);
    point.u(free_) -= step.cwiseProduct(at.scale.head(d));
    if (step.norm() < problem_.noise().of_rates(1e-12)) {
      return point;
    }
  }
  return Failure{Cause::diverged, "no saddle lies at the end of the orbit"};
}

bool ProjectionConditions::is_fold(const Vector& u) const {
  const Local at = local(u);
  const Vector left = singular_vectors(at.by_states).left.col(dimension() - 1);
  return (left.transpose() * at.jacobian).tail(problem_.parameters()).norm() > 1e-6 * at.jacobian.norm();
}

void ProjectionConditions::linearise(const Vector& start, const Vector& end,
                                     const Eigen::Ref<const Vector>& head, Linearised& out) const {
  const Index d = dimension();
  const Index k = problem_.parameters();
  Index row = 0;
  Vector u(problem_.inputs());
  Vector growth = Vector::Zero(start.size());
  Vector slowest;  // That end is the nearer to a saddle-node.
  double least_speed = infinity;
  for (const Index side : {0, 1}) {
    u << (side == 0 ? start : end), head.head(k);
    u = transform_.state(u);
    const Local at = local(u);
    slowest = at.rates.norm() < least_speed || side == 0 ? u : slowest;
    least_speed = at.rates.norm();
    const Index count = side == 0 ? d - above_gap(0) : above_gap(1);
    const Matrix projector = forbidden_projector(at, side);
    if (!projector.allFinite()) {
      out.by_start.setConstant(undefined);
      return;
    }
    if (d < start.size()) {
      growth += field_.jacobian(u).diagonal();
    }
    if (count == 0) {
      continue;
    }
    // The subspace turns as the end moves. If f is an eigenvector with the eigenvalue lambda, as it nearly
    // is, that changes L f by -(L f_x L^T - lambda)^-1 L (the change of f_x) f.
    const Matrix rows = singular_vectors(projector).right.leftCols(count).transpose();
    const Vector along = at.rates - projector * at.rates;
    const double lambda = along.normalized().dot(at.by_states * along.normalized());
    const Matrix turn =
        solved(rows * at.by_states * rows.transpose() - lambda * Matrix::Identity(count, count),
               rows * jacobian_slope(u, at, along));
    const Matrix slopes = (rows * at.jacobian - turn) * at.scale.cwiseInverse().asDiagonal();
    out.value.segment(row, count) = rows * at.rates;
    out.by_head.block(row, 0, count, k) = slopes.rightCols(k);
    for (Index c = 0; c < d; ++c) {
      const Index i = free_[c];
      (side == 0 ? out.by_start : out.by_end).col(i).segment(row, count) =
          slopes.col(c) * (transform_.is_logarithmic(i) ? u[i] : 1.0);
    }
    row += count;
  }
  if (Vector left; splitting_.has_centre) {
    const auto fold = fold_near(slowest, left);
    if (!fold) {
      out.by_start.setConstant(undefined);
      return;
    }
    const Local at = local(fold->u);
    out.value[row] = left.dot(at.rates);
    out.by_head.row(row++).head(k) =
        (left.transpose() * at.jacobian).tail(k).cwiseQuotient(at.scale.tail(k).transpose());
  }
  // A pinned state is held at the end from which its changes decay.
  for (const Index i : positions_where(start.size(), [&](Index j) { return transform_.is_pinned(j); })) {
    (growth[i] > 0 ? out.by_end : out.by_start)(row++, i) = 1.0;
  }
}

}  // namespace arcfold
