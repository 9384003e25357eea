#include "continuation/cycles/births.hpp"

#include <numbers>

#include "continuation/collocation/orbit_points.hpp"
#include "continuation/collocation/variations.hpp"
#include "normal_forms/hopf.hpp"

namespace arcfold {
namespace {

constexpr double two_pi = 2 * pi;

/// The orbit run through twice, and a change of it likewise.
Orbit twice(const Problem& problem, const Orbit& orbit, Vector& change) {
  const Mesh& old = orbit.mesh;
  Vector breaks(2 * old.intervals() + 1);
  breaks << old.breaks() / 2, (old.breaks().tail(old.intervals()).array() + 1) / 2;
  const Mesh mesh(breaks, old.states(), old.parameters());
  const auto repeated = [&](const Vector& u, const Vector& turns) {
    return mesh.sample(u.head(old.head()), [&](double phase, Vector& x) {
      old.at(u, 2 * phase, x);
      x.head(turns.size()) += std::floor(2 * phase) * turns;
    });
  };
  change = repeated(change, {});
  Orbit doubled{mesh, repeated(orbit.u, turns_of(problem, old, orbit.u))};
  doubled.u[old.parameters()] += std::numbers::ln2;
  return doubled;
}

/// The orbit in the coordinates that suit it, which differ where it has left an invariant plane.
TransformedOrbit with_own_transform(const Problem& problem, const LogTransform& old, const Orbit& orbit) {
  Vector x;
  orbit.mesh.point(orbit.u, 0, 0, x);
  const LogTransform transform(problem.system(), old.state(x));
  if (transform == old) {
    return {old, orbit};
  }
  return {transform,
          {orbit.mesh, orbit.mesh.sample(orbit.u.head(orbit.mesh.head()), [&](double phase, Vector& point) {
             orbit.mesh.at(orbit.u, phase, point);
             point = transform.coordinates(old.state(point));
           })}};
}

}  // namespace

double radius_of_unit_size(const Problem& problem, const Singularity& hopf, const ComplexVector& q) {
  const Vector scale = Vector::NullaryExpr(q.size(), [&](Index i) {
    return problem.system().plane(i) == Plane::factored && hopf.z[i] != 0 ? 2 * std::abs(hopf.z[i])
                                                                          : hopf.scale[i];
  });
  return std::sqrt(0.5) / q.cwiseAbs().cwiseQuotient(scale).norm();
}

Birth birth_at_hopf(const Problem& problem, const Singularity& hopf, double size) {
  const Index n = problem.states();
  const Index k = problem.parameters();
  const Vector centre = hopf.u();
  const LogTransform transform(problem.system(), centre);
  Field<double> rates(problem.system().plain());
  const Expansion<double> field(rates, centre, hopf.scale);
  const auto form = hopf_form(field, field.mode({0.0, hopf.omega()}), 2);
  const double unit = radius_of_unit_size(problem, hopf, form.mode.q);

  // r' = r (speed (p - p0) + Re c1 r^2 + Re c2 r^4).
  double radius = size * unit;
  Vector shift = Vector::Zero(n + k);
  if (hopf.type == PointType::hopf) {
    const double bend = -form.c[1].real() / eigenvalue_slope(field, form.mode, 0).real();
    radius = std::fmin(radius, 0.2 * std::sqrt(std::abs(form.c[1].real() / form.c[2].real())));
    radius = std::max(std::fmin(radius, std::sqrt(1e-4 * hopf.scale[n] / std::abs(bend))), 1e-5 * unit);
    // The noise of the rates, divided by the radius, blurs the parameter of a small cycle.
    radius = std::max(radius, 5 * problem.noise().of_double_root() * unit);
    shift = bend * radius * radius * equilibrium_slope(field, 0).real();
    shift = shift.allFinite() ? shift : Vector::Zero(n + k);
  }
  Vector head(k + 1);
  head << (centre + shift).tail(k),
      std::log(two_pi /
               (form.omega() + (hopf.type == PointType::hopf ? 0.0 : form.c[1].imag() * radius * radius)));
  const Mesh mesh(Vector::LinSpaced(33, 0.0, 1.0), n, k);
  const auto circle = [&](double r) {
    // The orbit is the real part of a cubic in exp(2 pi i phase).
    MatrixOf<Complex> harmonics = MatrixOf<Complex>::Zero(n, 4);
    for (int degree = 1; degree <= 3; ++degree) {
      for (int a = 0; a <= degree; ++a) {
        if (const ComplexVector term = std::pow(r, degree) * form.h[degree][a]; term.allFinite()) {
          harmonics.col(std::abs(2 * a - degree)) += 2 * a < degree ? ComplexVector(term.conjugate()) : term;
        }
      }
    }
    return mesh.sample(head, [&](double phase, Vector& x) {
      const Complex z = std::polar(1.0, two_pi * phase);
      x = centre + shift;
      x.head(n) +=
          (harmonics.col(0) + z * (harmonics.col(1) + z * (harmonics.col(2) + z * harmonics.col(3)))).real();
      for (Index i = 0; i < n; ++i) {
        x[i] = transform.is_pinned(i) ? 0.0 : x[i];
      }
      x = transform.coordinates(x);
    });
  };
  const Vector first = circle(radius);
  return {{transform, {mesh, first}}, circle(1.01 * radius) - first};
}

Outcome<Birth> birth_at_doubling(const Problem& problem, const TransformedOrbit& parent, double size) {
  const auto& [mesh, u] = parent.orbit;
  Collocation collocation(problem, parent.transform);
  Variations variations(collocation);
  Vector weights;
  collocation.weigh(mesh.breaks(), u, weights);
  Outcome<> linear = collocation.condense({mesh.breaks(), u, weights});
  linear = linear ? variations.linearise(u) : linear;
  const auto mode = linear ? variations.mode(-1.0) : linear.failure();
  if (!mode) {
    return mode.failure();
  }
  // The mode changes its sign from one period to the next, once its shift along the orbit is taken out.
  Vector away = floquet_solution(collocation, u, *mode).real();
  for (Index i = 0; i < problem.states(); ++i) {
    mesh.values(away, i) *= parent.transform.is_pinned(i) ? 0.0 : 1.0;
  }
  away *= size / away.cwiseProduct(weights).norm();
  Orbit doubled = twice(problem, parent.orbit, away);
  for (Index j = mesh.intervals(); j < 2 * mesh.intervals(); ++j) {
    away(Eigen::seqN(doubled.mesh.index(j, 0, 0), GaussScheme::points * mesh.states(), Index{lane_count})) *=
        -1.0;
  }
  doubled.u += away;
  return Birth{{parent.transform, doubled}, away};
}

Outcome<std::vector<Birth>> births_at_branch_point(const Problem& problem, const TransformedOrbit& parent,
                                                   const Vector& tangent, double size) {
  const Orbit& orbit = parent.orbit;
  Collocation collocation(problem, parent.transform);
  Vector weights;
  collocation.weigh(orbit.mesh.breaks(), orbit.u, weights);
  const Vector normal = tangent.cwiseProduct(weights.cwiseAbs2());
  // The system is singular here, and inverse iteration can go on even where that is exactly so.
  if (const auto linear = collocation.linearise({orbit.mesh.breaks(), orbit.u, weights}, std::array{&normal});
      !linear && linear.failure().cause != Cause::singular) {
    return linear.failure();
  }
  Vector away;
  collocation.singular_vector(away);
  away /= away.cwiseProduct(weights).norm();
  if (!away.allFinite()) {
    return Failure{Cause::singular};
  }
  for (Index i = 0; i < problem.states(); ++i) {
    if (parent.transform.is_pinned(i) &&
        orbit.mesh.values(away, i).cwiseAbs().maxCoeff() < 1e-5 * problem.scale(i, 0.0)) {
      orbit.mesh.values(away, i).setZero();
    }
  }

  std::vector<Birth> births;
  for (const double side : {1.0, -1.0}) {
    TransformedOrbit near =
        with_own_transform(problem, parent.transform, {orbit.mesh, orbit.u + side * size * away});
    Vector direction =
        with_own_transform(problem, parent.transform, {orbit.mesh, orbit.u + 1.01 * side * size * away})
            .orbit.u -
        near.orbit.u;
    births.push_back({std::move(near), std::move(direction)});
  }
  return births;
}

}  // namespace arcfold
