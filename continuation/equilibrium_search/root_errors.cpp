#include "continuation/equilibrium_search/root_errors.hpp"

#include <algorithm>

#include "continuation/equilibrium_search/face_field.hpp"
#include "core/linear/lu.hpp"
#include "core/linear/precise_dense.hpp"

namespace arcfold {
namespace {

/// Rounding blurs a double root over about this share of the scales.
constexpr double blur = 1.5e-6;

}  // namespace

RootErrors::RootErrors(const Problem& problem) : problem_(&problem), field_(problem.system().factored()) {
  if (!problem.is_callback()) {
    enclosure_.emplace(problem.system().factored());
  }
}

Vector RootErrors::at(const Face& face, const Vector& u) {
  const std::vector<Index> free = free_states(face);
  const Index m = std::ssize(free);
  Vector point = u;
  field_.linearise(point, residual_, jacobian_);
  Lu<double> lu(jacobian_(free, free));
  if (!lu.is_regular()) {
    // At a double root itself there is no Newton step, but there is one just beside it.
    point(free) += 1e-9 * u(free).cwiseProduct(scattered(m));
    field_.linearise(point, residual_, jacobian_);
    lu = Lu<double>(jacobian_(free, free));
  }
  if (enclosure_) {
    enclosure_->evaluate(Box(point.begin(), point.end()));
  }
  const Vector noise = Vector::NullaryExpr(m, [&](Index r) {
    double terms = 0.0;
    for (Index j = 0; j < point.size(); ++j) {
      // The noise of a callback need not shrink with the states.
      const double size = std::abs(point[j]) + (enclosure_ ? 0.0 : problem_->scale(j, 0.0));
      terms += size == 0 || (point[j] == 0 && !std::isfinite(jacobian_(free[r], j)))
                   ? 0.0
                   : std::abs(jacobian_(free[r], j) * size);
    }
    return (enclosure_ ? enclosure_->rate(free[r]).magnitude() : std::abs(residual_[free[r]])) +
           std::max(epsilon, field_.program()->noise.rates) * terms;
  });
  Vector error = Vector::Zero(u.size());
  if (!noise.isZero(0.0)) {
    // Two draws of signs stand in for the absolute values of the inverse, which would cost far more.
    const Vector step = lu.solve(noise).cwiseAbs() + lu.solve(noise.cwiseProduct(scattered(m))).cwiseAbs();
    error(free) =
        step.unaryExpr([&](double x) { return lu.is_regular() && std::isfinite(x) ? x : infinity; });
  }
  return error;
}

Box RootErrors::box_around(const Face& face, const Vector& u, const Vector& error) const {
  Box box(u.begin(), u.end());
  for (const Index i : free_states(face)) {
    // Newton's step covers only the share 1/k of the way to a root of multiplicity k.
    const double scale = problem_->scale(i, u[i]);
    const double reach = std::min(32 * error[i], problem_->noise().of_double_root(blur) * scale) +
                         4 * epsilon * std::abs(u[i]) + 1e-40 * scale;
    box[i] = {u[i] - reach, u[i] + reach};
  }
  return box;
}

bool RootErrors::is_root(const Face& face, const Vector& u, const Vector& error) {
  const std::vector<Index> free = free_states(face);
  if (enclosure_) {
    Box box = box_around(face, u, error);
    for (Index i = 0; i < problem_->states(); ++i) {
      box[i].hi += face[i] ? 1e-200 : 0.0;  // In doubles 1/0 is positive, but the interval 0 has no side.
    }
    enclosure_->evaluate(box);
    return std::ranges::all_of(free, [this](Index i) {
      return enclosure_->rate(i).is_bounded() && enclosure_->rate(i).contains(0.0);
    });
  }
  // Of a callback there are only values. At a pole, one of them towers over those on both sides.
  Vector offset = Vector::Zero(u.size());
  offset(free) = problem_->noise().of_double_root(blur) *
                 problem_->scale(u)(free).cwiseProduct(scattered(std::ssize(free)));
  Vector above;
  Vector below;
  field_.rates(u, residual_);
  field_.rates(u + offset, above);
  field_.rates(u - offset, below);
  return std::ranges::none_of(free, [&](Index i) {
    const double beside = std::max(std::abs(above[i]), std::abs(below[i]));
    return beside > 0 && std::abs(residual_[i]) > 100 * beside;
  });
}

Vector middle_of(const Box& box) {
  return Vector::NullaryExpr(std::ssize(box), [&](Index j) { return box[j].mid(); });
}

bool overlap(const Box& a, const Box& b) {
  return std::ranges::equal(a, b,
                            [](const Interval& x, const Interval& y) { return !intersect(x, y).is_empty(); });
}

std::optional<Vector> precise_root(const Problem& problem, const Face& face, const Vector& u,
                                   int most_steps) {
  const std::vector<Index> free = free_states(face);
  Field<Precise> field(problem.system().factored());
  VectorOf<Precise> x = u.cast<Precise>();
  VectorOf<Precise> residual;
  MatrixOf<Precise> jacobian;
  for (int iteration = 0; iteration < most_steps; ++iteration) {
    field.linearise(x, residual, jacobian);
    const Lu<Precise> lu(jacobian(free, free));
    if (!lu.is_regular()) {
      break;
    }
    const VectorOf<Precise> step = lu.solve(residual(free));
    x(free) -= step;
    if (step.cast<double>().cwiseQuotient(problem.scale(u)(free)).norm() < 1e-70) {
      return x.cast<double>();
    }
  }
  return std::nullopt;
}

}  // namespace arcfold
