#include "continuation/sparse/sparse_curve.hpp"

#include <random>

#include <fmt/core.h>

#include "continuation/sparse/crossing.hpp"
#include "core/sparse/sparsity.hpp"

namespace arcfold {
namespace {

/// Signs without any smooth or periodic structure, which a pattern on a grid could share.
Matrix random_signs(Index rows, Index columns) {
  std::minstd_rand bits;
  Matrix signs(rows, columns);
  for (double& sign : signs.reshaped()) {
    sign = bits() > std::minstd_rand::max() / 2 ? 1.0 : -1.0;
  }
  return signs;
}

}  // namespace

SparseCurve::SparseCurve(const Problem& problem)
    : problem_(problem),
      watched_(problem.states() <= most_dense_states ? problem.states() : 300),
      projector_(problem.typical().head(problem.states()).cwiseInverse().asDiagonal() *
                 random_signs(problem.states(), projections) / std::sqrt(problem.states())),
      field_(problem.system().plain()),
      rightmost_(problem.typical().head(problem.states())) {}

double SparseCurve::distance(const Vector& a, const Vector& b) const {
  return (a - b).cwiseQuotient(problem_.rms_scale(a)).norm();
}

std::vector<std::string> SparseCurve::column_names() const {
  const LargeModelColumns& large_model_columns = problem_.large_model_columns();
  std::vector<std::string> names{problem_.name(problem_.states())};
  names.resize(1 + projections);
  names.insert(names.end(), large_model_columns.norm_names().begin(), large_model_columns.norm_names().end());
  for (const Index i : large_model_columns.shown()) {
    names.push_back(problem_.name(i));
  }
  names.emplace_back("unstable");
  return names;
}

StepControl SparseCurve::control() const {
  return {.initial = 0.02, .min = 1e-8, .max = 0.04, .turn = 0.1, .tolerance = 1e-9, .match = 1e-6};
}

void SparseCurve::weigh(const Vector& u, Vector& weights) { weights = problem_.rms_scale(u).cwiseInverse(); }

Vector SparseCurve::place_scale(const Vector& row) const {
  Vector scale = Vector::Constant(1 + projections, 2 + 2 * row.segment(1, projections).norm());
  scale[0] = problem_.scale(problem_.states(), row[0]);
  return scale;
}

/// The factors are those of -A, so the equations change their sign.
bool SparseCurve::prepare(bool afresh) {
  const Index n = problem_.states();
  is_stale_ = !afresh;
  if (afresh) {
    factorised_at_ = lu_.factorise(field_.jacobian(), 0.0) ? at_ : Vector();
  }
  return factorised_at_.size() > 0 &&
         bordered_.prepare(lu_, -field_.parameter_slopes().col(0), normal_.head(n), normal_[n]);
}

/// On a plane a factorisation costs as much as some tens of solves, so it serves for the points near it too.
bool SparseCurve::linearise(const Vector& u, const Vector& normal) {
  at_ = u;
  normal_ = normal;
  const bool may_reuse =
      factorised_at_.size() > 0 && lu_.has_much_fill() && distance(factorised_at_, u) < 2e-3;
  return field_.linearise(u) && prepare(!may_reuse);
}

Vector SparseCurve::solve_by_factors(Vector residual, double along) const {
  bordered_.solve_in_place(residual, along);
  Vector x(problem_.inputs());
  x << residual, along;
  return x;
}

/// Iterative refinement makes up for stale factors, for as long as it converges fast.
Vector SparseCurve::solve(const Vector& residual, double along) {
  const Index n = problem_.states();
  Vector x = solve_by_factors(residual, along);
  const Vector weights = is_stale_ ? problem_.rms_scale(at_).cwiseInverse() : Vector();
  for (double allowed = 0.03; is_stale_; allowed *= 0.03) {
    const Vector change =
        solve_by_factors(residual + field_.jacobian() * x.head(n) + field_.parameter_slopes().col(0) * x[n],
                         along - normal_.dot(x));
    x += change;
    const double error = change.cwiseProduct(weights).norm();
    const double size = x.cwiseProduct(weights).norm();
    if (!(error <= allowed * size)) {
      prepare(true);
      return solve_by_factors(residual, along);
    }
    if (error <= 1e-6 * size + 1e-12) {
      break;
    }
  }
  return x;
}

void SparseCurve::newton_step(Vector& step) { step = solve(field_.rates(), 0.0); }

void SparseCurve::tangent(Vector& tangent) { tangent = solve(Vector::Zero(problem_.states()), 1.0); }

void SparseCurve::write_row(const Vector& u, Vector& row) const {
  const Index n = problem_.states();
  const LargeModelColumns& large_model_columns = problem_.large_model_columns();
  const Vector norms = large_model_columns.norms(u);
  const Vector shown = u(large_model_columns.shown());
  row.conservativeResize(2 + projections + norms.size() + shown.size());
  row.head(row.size() - 1) << u[n], projector_.transpose() * u.head(n), norms, shown;
}

const Vector& SparseCurve::shown_row(const Sample& sample) {
  shown_ = sample.row.tail(sample.row.size() - projections);
  shown_[0] = sample.row[0];
  return shown_;
}

/// The margins are those of the range, of the box, and of growth without bound.
void SparseCurve::glance(Sample& sample) {
  const Index n = problem_.states();
  write_row(sample.u, sample.row);
  sample.margins = Eigen::Vector3d(problem_.margin(n, sample.u[n]), 1.0, 1.0);
  for (Index i = 0; i < n; ++i) {
    sample.margins[1] = std::min(sample.margins[1], problem_.margin(i, sample.u[i]));
    sample.margins[2] = std::min(sample.margins[2], problem_.room_to_grow(i, sample.u[i]));
  }
  // Solves leave more rounding on a state that should be zero than the tracer allows for.
  sample.margins[1] += 1e-9;
  sample.tests.setZero(1 + watched_);
  sample.noise.setConstant(1 + watched_, 1e-8);
  sample.tests[fold_test] = sample.tangent[n] / problem_.scale(n, sample.u[n]);
}

void SparseCurve::examine(Sample& sample) {
  glance(sample);
  const RightmostEigenvalues& found = rightmost_.compute(field_.jacobian());
  reach_ = found.reach;
  auto real_parts = sample.tests.tail(watched_);
  real_parts.setConstant(-found.reach);
  for (Index k = 0; k < watched_ && !found.values.empty(); ++k) {
    real_parts[k] = k < std::ssize(found.values) ? found.values[k].real()
                                                 : std::min(found.values.back().real(), -found.reach);
  }
  sample.noise.tail(watched_).setConstant(found.noise);
  double& unstable = sample.row[sample.row.size() - 1];
  unstable = static_cast<double>((real_parts.array() > found.noise).count());
  if (!found.is_certain) {
    doubt_ = doubt_.value_or(sample.row[0]);
    unstable = undefined;
    real_parts.setConstant(undefined);
  }
  store_spectrum(found.values, sample);
}

Index SparseCurve::count_neutral(const Sample& sample) const {
  return (sample.tests.tail(watched_).array().abs() <= sample.noise.tail(watched_).array()).count();
}

/// Only the eigenvalues next to the axis are found accurately at every step, and none can cross before them.
bool SparseCurve::may_dip(Index test, const double* tests) const {
  if (test == fold_test) {
    return true;
  }
  if (tests[test] < 0) {
    return test == 1 || tests[test - 1] > 0;
  }
  const Index next = test < watched_ && tests[test + 1] == tests[test] ? test + 2 : test + 1;
  return next > watched_ || tests[next] < 0;
}

BranchEnd SparseCurve::reach_margin(Index k, Sample& sample) const {
  const Index n = problem_.states();
  if (k == 2) {
    return {"unbounded", "a state has grown far beyond its usual size"};
  }
  Index i = n;
  if (k == 1) {
    Vector::NullaryExpr(n, [&](Index j) { return problem_.margin(j, sample.u[j]); }).minCoeff(&i);
  }
  const double bound = problem_.nearer_bound(i, sample.u[i]);
  sample.row[0] = k == 0 ? bound : sample.row[0];
  return {k == 0 ? "range" : "box", fmt::format("{} reaches {}", problem_.name(i), bound)};
}

/// At a fold the number of unstable eigenvalues changes its parity, and the branch turns. One without the
/// other is a branch point, or else the step has jumped the neck between two branches that nearly cross.
bool SparseCurve::admits(const Sample& from, const Sample& to) {
  const auto is_clear = [](const Sample& sample) {
    return (sample.tests.array().abs() > sample.noise.array()).all();
  };
  const bool changes_parity = std::fmod(from.row.tail(1)[0] + to.row.tail(1)[0], 2.0) == 1;
  const bool turns = from.tests[fold_test] * to.tests[fold_test] < 0;
  if (changes_parity == turns || !is_clear(from) || !is_clear(to)) {
    return true;
  }
  const double step = distance(from.u, to.u);
  double share = 0.5;
  for (Index k = watched_; k >= 0; --k) {
    share = from.tests[k] * to.tests[k] < 0 ? from.tests[k] / (from.tests[k] - to.tests[k]) : share;
  }
  const auto crossing = find_crossing(problem_, from.u + share * (to.u - from.u), 2 * step);
  return crossing && crossing->is_true ? true : step < (crossing ? 1e-6 : 2e-3);
}

}  // namespace arcfold
