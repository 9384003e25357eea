#include "continuation/points/branch_point.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "continuation/equilibrium_search/face_field.hpp"
#include "continuation/points/describe.hpp"
#include "continuation/points/singularity.hpp"
#include "core/linear/singular_vectors.hpp"
#include "normal_forms/zero_eigenvalue.hpp"

namespace arcfold {
namespace {

/// The equations of a face at u, in scaled variables, with their null vectors.
struct NullSpace {
  NullSpace(const Problem& problem, const Face& face, const Vector& u)
      : rows(free_states(face)), columns(rows), scale(problem.scale(u)) {
    columns.push_back(problem.states());
    Field<double> field(problem.system().factored());
    here = field.jacobian(u)(rows, columns) * scale(columns).asDiagonal();
    // At a singular point whole rows can vanish, so their sizes are also taken a little way off. One such
    // point may lie on the same singular branch, so there are two.
    aside.setZero(here.rows(), here.cols());
    for (const Index draw : {0, 1}) {
      const Matrix there =
          field.jacobian(u + 0.05 * scale.cwiseProduct(scattered(u.size(), draw).cwiseAbs()))(rows, columns) *
          scale(columns).asDiagonal();
      aside = aside.cwiseMax(Matrix(there.array().isFinite().select(there.cwiseAbs(), 0.0)));
    }
    row_size = (here.rowwise().norm() + aside.rowwise().norm()).array() + 1e-300;
    svd = singular_vectors(row_size.cwiseInverse().asDiagonal() * here);
    dimension = (svd.values.array() < problem.noise().of_slopes(1e-6)).count();
  }

  /// A combination of the null vectors, as a change in u.
  [[nodiscard]] Vector direction(const Vector& combination) const {
    Vector change = Vector::Zero(scale.size());
    change(columns) =
        (svd.right.rightCols(dimension) * combination.normalized()).cwiseProduct(scale(columns));
    return change;
  }

  std::vector<Index> rows;
  std::vector<Index> columns;
  Vector scale;
  Matrix here;   ///< The Jacobian.
  Matrix aside;  ///< The sizes of its entries a little way off.
  Vector row_size;
  SingularVectors svd;
  Index dimension = 0;
};

/// The two tangents at a simple branch point: the null directions t with psi.D2f(t, t) = 0.
std::vector<Vector> crossing_directions(const Problem& problem, const NullSpace& null, const Vector& u) {
  const Index m = std::ssize(null.rows);
  // The padding row of the square matrix accounts for one of the two left null vectors.
  const Matrix left = null.svd.left.topRightCorner(m, 2);
  const Vector psi = left.col(left.col(0).norm() > left.col(1).norm() ? 0 : 1).cwiseQuotient(null.row_size);
  Field<double> field(problem.system().factored());
  const auto form = [&](Index i, Index j) {
    const Matrix slope = field.jacobian_slope(u, null.direction(Vector::Unit(2, i)))(null.rows, null.columns);
    return psi.dot(slope * null.direction(Vector::Unit(2, j))(null.columns));
  };
  return list_of(isotropic_directions(form(0, 0), form(0, 1), form(1, 1)),
                 [&](const Eigen::Vector2d& root) { return null.direction(root); });
}

/// Adds the guesses a short step from u along unit directions, on both sides. They are one list for each
/// direction if those are the `tangents` of branches, and otherwise one for all.
void add_steps(const Face& face, const Vector& u, const std::vector<Vector>& directions, bool are_tangents,
               double length, std::vector<std::vector<Departure>>& departures) {
  for (const Vector& direction : directions) {
    if (are_tangents || &direction == directions.data()) {
      departures.emplace_back();
    }
    for (const double step : {length, -length}) {
      departures.back().push_back({face, u + step * direction, direction});
    }
  }
}

void add_departures(const Problem& problem, const Face& face, const Vector& u,
                    std::vector<std::vector<Departure>>& departures) {
  const NullSpace null(problem, face, u);
  if (null.dimension <= 1) {
    departures.push_back({{face, u}});
    return;
  }
  auto directions = null.dimension == 2 ? crossing_directions(problem, null, u) : std::vector<Vector>{};
  // Where more branches meet, or touch, their tangents depend on higher terms. Then many are tried.
  const Index guesses = directions.empty() ? 12 * null.dimension : 0;
  for (Index draw = 0; draw < guesses; ++draw) {
    directions.push_back(null.direction(scattered(null.dimension, draw)));
  }
  add_steps(face, u, directions, guesses == 0, std::max(2e-3, 3 * problem.noise().of_double_root()),
            departures);
}

std::string invasion_note(const Problem& problem, const Singularity& point) {
  const Vector u = point.u();
  const NullSpace null(problem, point.face, u);
  if (null.dimension != 1) {
    return "";
  }
  const Vector tangent = null.direction(Vector::Ones(1));
  const Vector gradient = Field<double>(problem.system().factored()).jacobian(u).row(point.invader);
  const double slope = gradient(null.columns).dot(tangent(null.columns)) * tangent[problem.states()];
  if (!(std::abs(slope) > 0)) {
    return "";
  }
  return fmt::format("{} can invade the equilibrium without it for {} {} this value",
                     problem.name(point.invader), problem.name(problem.states()),
                     slope > 0 ? "above" : "below");
}

// Whether Moore's system has found a true crossing, not the neck between two branches that pass close.
// The branches pass at a distance of about sqrt(|mu|), where mu = -psi.f is the unfolding of Moore's system.
// They cross if mu cannot be told from zero. Since psi.J = 0, an error d in the place changes mu only by d^2.
bool is_true_crossing(const Problem& problem, const Singularity& point) {
  constexpr double narrowest_neck = 1e-10;  // The tracer cannot pass through less.
  if (!(std::abs(point.z[point.z.size() - 1]) < problem.noise().of_rates(1e-13))) {
    return false;
  }
  if (problem.is_callback()) {
    return true;
  }
  const double error = 3 * point.last_step + narrowest_neck;
  const Vector u = point.u();
  Enclosure rates(problem.system().plain());
  rates.evaluate(Box(u.begin(), u.end()));
  Interval mu(-error * error, error * error);
  for (const Index i : free_states(point.face)) {
    mu = mu + rates.rate(i) * (point.z[problem.inputs() + i] / point.row_size[i]);
  }
  return mu.contains(0.0);
}

}  // namespace

std::vector<Eigen::Vector2d> isotropic_directions(double a, double b, double c) {
  if (!(b * b - a * c > 1e-12 * (a * a + b * b + c * c))) {
    return {};
  }
  const double root = -b - std::copysign(std::sqrt(b * b - a * c), b);
  return {{root, a}, {c, root}};
}

Outcome<Singularity> locate_branch_point(const Problem& problem, const Face& face, const Vector& u,
                                         double reach) {
  const Failure neck{Cause::other_solution, "two branches pass close to each other there"};
  if (problem.is_sparse()) {
    const auto crossing = find_crossing(problem, u, reach);
    if (!crossing || !crossing->is_true) {
      return crossing ? neck : crossing.failure();
    }
    return Singularity{
        .type = PointType::branch_point, .face = face, .scale = problem.scale(u), .z = crossing->u};
  }
  auto point = refine(problem, estimate_singularity(problem, PointType::branch_point, u, face), reach);
  if (!point || !is_true_crossing(problem, *point)) {
    return point ? neck : Failure{Cause::diverged, point.failure().reason()};
  }
  problem.snap_to_invariant_planes(point->z, tolerance::on_plane);
  return point;
}

bool is_nearly_singular(const Problem& problem, const Face& face, const Vector& u, double distance) {
  if (problem.is_sparse()) {
    return false;
  }
  // The columns are scaled as well as the rows, so that the answer does not depend on the scales of the
  // states.
  const NullSpace null(problem, face, u);
  const Vector per_row = null.row_size.cwiseInverse();
  const Vector column_size =
      (per_row.asDiagonal() * (null.here.cwiseAbs() + null.aside)).colwise().norm().array() + 1e-300;
  const Matrix scaled = per_row.asDiagonal() * null.here * column_size.cwiseInverse().asDiagonal();
  return (singular_vectors(scaled).values.array() < problem.noise().of_slopes(distance)).count() > 1;
}

bool branches_at(const Problem& problem, const Vector& u) {
  const Singularity sizes = invasion_point(problem, u, Face(problem.states()), 0);
  // A narrow range must not make a parameter seem to have no effect.
  const Vector scale = sizes.scale.cwiseMax(u.cwiseAbs());
  const Index n = problem.states();
  Field<double> field(problem.system().plain());
  const auto scaled = [&](const Matrix& slopes) {
    return Matrix(sizes.row_size.cwiseInverse().asDiagonal() * slopes * scale.asDiagonal());
  };
  const SingularVectors svd = singular_vectors(scaled(field.jacobian(u)));
  const double least = svd.values[n - 1];
  const double near = problem.noise().of_double_root(1e-4);
  if (!(least < near) || least < problem.noise().of_double_root(1e-10)) {
    return least < near;
  }
  // A slow mode beside fast ones has a small singular value too. But that does not vanish nearby, at the rate
  // at which it changes within the directions that would be null at a branch point.
  const Matrix null = svd.right.rightCols(u.size() - n + 1);
  const Vector left = svd.left.col(n - 1).head(n);
  double change = 0.0;
  for (const auto& direction : null.colwise()) {
    const Matrix slope = scaled(field.jacobian_slope(u, direction.cwiseProduct(scale)));
    change = std::max(change, (left.transpose() * slope * null).norm());
  }
  return !(least > near * change);
}

void classify_branch_point(const Problem& problem, const Singularity& singularity, SpecialPoint& point) {
  const Index n = problem.states();
  point.kind = "degenerate";
  if (point.eigenvalues.empty()) {
    point.note = "the eigenvalues could not be computed, so its kind is not known";
    return;
  }
  // Rounding splits a multiple zero into values of like size. A slow mode of a stiff model stands apart.
  Field<double> rates(problem.system().plain());
  const double least =
      std::abs(std::ranges::min(point.eigenvalues, {}, [](const Complex& z) { return std::norm(z); }));
  const double blur = std::min(tolerance::double_zero * singularity.rate,
                               100 * least + problem.noise().of_slopes(1e3 * epsilon) * singularity.rate);
  const auto is_zero = [&](const Complex& z) { return std::abs(z) < blur; };
  if (const auto zeros = std::ranges::count_if(point.eigenvalues, is_zero); zeros > 1) {
    point.note = fmt::format("{} eigenvalues are zero together", zeros);
    for (NamedValue& coefficient : point.coefficients) {
      coefficient = {coefficient.name, undefined};
    }
    return;
  }
  // On the centre manifold y' = a y^2 + beta y mu + gamma mu^2 + c y^3, here with y and mu of unit scale.
  const Expansion<double> field(rates, singularity.u(), singularity.scale);
  const auto form = zero_eigenvalue_form(field);
  const double unit = 1 / field.scaled(form.mode.q).lpNorm<Eigen::Infinity>();
  ComplexVector drift = ComplexVector::Unit(problem.inputs(), n);
  drift.head(n) = field.solve(0.0, field.parameter_slope(0), form.mode);
  drift /= field.scaled(drift).lpNorm<Eigen::Infinity>();
  const double a = form.a * unit;
  const double c = form.c * unit * unit;
  const double beta = project(form.mode.p, field.form({form.mode.q, drift})).real();
  const double gamma = project(form.mode.p, field.form({drift, drift})).real() / (2 * unit);
  const double size = std::abs(a) + std::abs(beta) + std::abs(gamma) + std::abs(c);
  const double zero = problem.noise().of_double_root(1e-9 + 1e6 * epsilon + 1e3 * singularity.error) * size;
  if (beta * beta - 4 * a * gamma > zero * (std::abs(beta) + zero)) {
    if (std::abs(a) > zero) {
      // Midway between the branches the rate has an extremum. At a cusp, as in y' = mu^3 - y^2, its curvature
      // comes only from the error in the place, and Kantorovich's number f' f''' / f''^2 is 1/2.
      ComplexVector midway = drift;
      midway.head(n) -= beta / (2 * a) * unit * form.mode.q;
      const double slope = project(form.mode.p, field.form({midway})).real();
      const double curvature = 2 * unit * (gamma - beta * beta / (4 * a));
      const double third = project(form.mode.p, field.form({midway, midway, midway})).real();
      point.kind = std::abs(slope * third) > 0.2 * curvature * curvature ? "degenerate"
                                                                         : label(PointKind::transcritical);
    } else if (std::abs(c) > zero) {
      point.kind = label(PointKind::pitchfork);
    }
  }
  if (singularity.invader >= 0) {
    point.note = invasion_note(problem, singularity);
  }
}

std::vector<std::vector<Departure>> departures_from(const Problem& problem, Vector u) {
  constexpr std::size_t most_invaders = 6;
  const Face face = problem.snap_to_invariant_planes(u, tolerance::on_plane);
  std::vector<std::vector<Departure>> departures;
  if (problem.is_sparse()) {
    const auto crossing = find_crossing(problem, u, 1e-3);
    const bool has_tangents = crossing && !crossing->tangents.empty();
    add_steps(face, u, has_tangents ? crossing->tangents : sparse_null_directions(problem, u), has_tangents,
              5e-3, departures);
    return departures;
  }
  FaceField field(problem, face);
  field.linearise(u);
  const double rate = invasion_point(problem, u, face, 0).rate;
  auto invaders = positions_where(problem.states(), [&](Index i) {
    return face[i] &&
           std::abs(field.growth(i)) < problem.noise().of_double_root(tolerance::double_zero) * rate;
  });
  invaders.resize(std::min(invaders.size(), most_invaders));
  for (unsigned released = 0; released < 1U << invaders.size(); ++released) {
    Face wider = face;
    for (std::size_t k = 0; k < invaders.size(); ++k) {
      wider[invaders[k]] = ((released >> k) & 1U) == 0;
    }
    add_departures(problem, wider, u, departures);
  }
  return departures;
}

}  // namespace arcfold
