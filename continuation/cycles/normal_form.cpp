#include "continuation/cycles/normal_form.hpp"

#include "continuation/collocation/orbit_points.hpp"
#include "results/labels.hpp"
#include "results/point_types.hpp"

namespace arcfold {
namespace {

/// The terms of the centre manifold along a cycle, each laid out like u.
struct Manifold {
  bool is_real;
  ComplexVector v;
  ComplexVector h2;
  Vector h0;
};

/// With z = r exp(i theta), the coefficient of r^order in f(x) is a sum of harmonics in theta. This is
/// that of exp(i m theta), for an m up to 2. Four angles within half a turn tell apart all that
/// can occur.
ComplexVector harmonic(BatchField& field, const Mesh& mesh, const Vector& u, const Manifold& manifold,
                       int order, int m) {
  const Index n = mesh.states();
  const int angles = manifold.is_real ? 1 : 4;
  const auto term = [&](const double* value, int k) { return Mesh::Stages::Map(field.term_of(value, k)); };
  for (Index c = 0; c < mesh.parameters(); ++c) {
    term(field.input(n + c), 0).setConstant(u[c]);
  }
  ComplexVector sum = ComplexVector::Zero(u.size());
  for (int k = 0; k < angles; ++k) {
    const Complex turn = std::polar(1.0, k * pi / angles);
    const Complex weight = std::polar(1.0 / angles, -m * k * pi / angles);
    for (Index j = 0; j < mesh.intervals(); j += lane_count) {
      for (Index i = 0; i < n; ++i) {
        term(field.input(i), 0) = mesh.at_stages(u, j, i);
        term(field.input(i), 1) =
            (manifold.is_real ? 1.0 : 2.0) * (turn * mesh.at_stages(manifold.v, j, i)).real();
        term(field.input(i), 2) = mesh.at_stages(manifold.h0, j, i);
        if (!manifold.is_real) {
          term(field.input(i), 2) += 2 * (turn * turn * mesh.at_stages(manifold.h2, j, i)).real();
        }
      }
      field.evaluate_series(order);
      for (Index i = 0; i < n; ++i) {
        mesh.at_stages(sum, j, i) += weight * term(field.rates()[i], order);
      }
    }
  }
  return sum;
}

/// The root mean square of a change v of the cycle u, in the model's own states.
double size_in_states(const Collocation& collocation, const Vector& u, const ComplexVector& v) {
  const Mesh& mesh = collocation.mesh();
  Vector weights = mesh.root_weights();
  for (Index i = 0; i < mesh.states(); ++i) {
    if (i >= collocation.problem().shown_states()) {
      mesh.values(weights, i).setZero();
    } else if (collocation.transform().is_logarithmic(i)) {
      mesh.values(weights, i).array() *= mesh.values(u, i).array().exp();
    }
  }
  return v.cwiseAbs().cwiseProduct(weights).norm();
}

}  // namespace

Outcome<CubicTerm> cubic_term(Collocation& collocation, Variations& variations, const Vector& u,
                              const Complex& multiplier) {
  const Mesh& mesh = collocation.mesh();
  const auto mode = variations.mode(multiplier);
  if (!mode) {
    return mode.failure();
  }
  BatchField field(collocation.transform().program());
  Manifold manifold{multiplier.imag() == 0,
                    {},
                    ComplexVector::Zero(multiplier.imag() == 0 ? 0 : u.size()),
                    Vector::Zero(u.size())};
  collocation.charge(manifold.is_real ? 4.0 : 16.0);
  manifold.v = floquet_solution(collocation, u, *mode);
  const double factor = 1 / size_in_states(collocation, u, manifold.v);
  manifold.v *= factor;
  const auto h0 = variations.solve(harmonic(field, mesh, u, manifold, 2, 0), 1.0);
  const auto h2 = manifold.is_real
                      ? Outcome(manifold.h2)
                      : variations.solve(harmonic(field, mesh, u, manifold, 2, 2), multiplier * multiplier);
  if (!h0 || !h2) {
    return h0 ? h2.failure() : h0.failure();
  }
  manifold.h0 = h0->real();
  manifold.h2 = *h2;
  const ComplexVector cubic = harmonic(field, mesh, u, manifold, 3, 1);
  const ComplexVector stretched = manifold.h0[mesh.parameters()] * harmonic(field, mesh, u, manifold, 1, 1);
  Complex sum = 0.0;
  double size = 0.0;
  for (Index j = 0; j < mesh.intervals(); ++j) {
    for (Index s = 1; s < GaussScheme::points; ++s) {
      for (Index i = 0; i < mesh.states(); ++i) {
        const Index k = mesh.index(j, s, i);
        const Complex w = mesh.widths()[j] * Mesh::scheme().b[s - 1] * mode->w[k];
        sum += w * (cubic[k] + stretched[k]);
        size +=
            std::sqrt(std::norm(w)) * (std::sqrt(std::norm(cubic[k])) + std::sqrt(std::norm(stretched[k])));
      }
    }
  }
  const Complex unit = mesh.period(u) / (factor * multiplier * mode->overlap);
  return CubicTerm{(unit * sum).real(),
                   collocation.problem().noise().of_double_root(1e-10) * std::abs(unit) * size};
}

namespace {

Outcome<CubicTerm> cubic_term_of(Collocation& collocation, const Orbit& orbit, const Complex& multiplier) {
  Vector weights;
  collocation.weigh(orbit.mesh.breaks(), orbit.u, weights);
  Variations variations(collocation);
  Outcome<> linear = collocation.condense({orbit.mesh.breaks(), orbit.u, weights});
  if (linear && collocation.crosses_kink()) {
    return Failure{Cause::not_finite, "the cycle crosses a kink"};
  }
  linear = linear ? variations.linearise(orbit.u) : linear;
  return linear ? cubic_term(collocation, variations, orbit.u, multiplier) : linear.failure();
}

}  // namespace

void add_normal_form(Collocation& collocation, const Orbit& orbit, SpecialPoint& report) {
  const std::vector<PointType> curves = curves_through(report.type);
  const bool is_torus = curves.front() == PointType::torus;
  if (!report.cycle || curves.size() > 1 || (!is_torus && curves.front() != PointType::period_doubling)) {
    return;
  }
  const Spectrum& multipliers = report.cycle->multipliers;
  const auto off_circle = [](const Complex& z) {
    return z.imag() > 0 ? std::abs(std::abs(z) - 1) : infinity;
  };
  const Complex critical =
      is_torus ? std::polar(1.0, std::arg(std::ranges::min(multipliers, {}, off_circle))) : -1.0;
  if (is_torus) {
    report.coefficients.push_back({"angle", std::arg(critical)});
  }
  const auto is_critical = [&](const Complex& z) { return std::abs(z - critical) < 1e-6; };
  if (std::ranges::count_if(multipliers, is_critical) > 1 || !has_full_order(collocation.problem())) {
    return;
  }
  // The error is estimated from a mesh of twice as many intervals.
  Orbit finer = subdivided(orbit, 2);
  if (!correct_cycle(collocation, finer, {.fixed_intervals = finer.mesh.intervals()}) ||
      std::abs(finer.mesh.period(finer.u) / orbit.mesh.period(orbit.u) - 1) > 1e-5) {
    finer = subdivided(orbit, 2);
  }
  const auto term = cubic_term_of(collocation, orbit, critical);
  if (const auto again = term ? cubic_term_of(collocation, finer, critical) : term; !again) {
    report.note = "there is no normal form, since " + again.failure().reason();
  } else {
    const double error = 4 * std::abs(again->value - term->value) + 10 * term->rounding;
    const bool is_degenerate = std::abs(term->value) <= error || report.type == PointType::chenciner ||
                               report.type == PointType::generalised_period_doubling;

    report.coefficients.push_back({is_torus ? "d" : "c", is_torus ? term->value : -term->value});
    report.coefficients.push_back({is_torus ? "d_error" : "c_error", error});

    const HopfKind kind = term->value < 0 ? HopfKind::supercritical : HopfKind::subcritical;
    report.criticality = label(is_degenerate ? HopfKind::degenerate : kind);
  }
}

}  // namespace arcfold
