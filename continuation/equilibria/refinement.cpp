#include "continuation/engine/corrector.hpp"
#include "continuation/equilibria/equilibrium_curve.hpp"
#include "continuation/points/singularity.hpp"
#include "normal_forms/expansion.hpp"
#include "support/size_limits.hpp"

namespace arcfold {
namespace {

/// Newton's method along the branch, on the real part of the eigenvalue near i omega. Its slope along the
/// tangent t is Re p^H D2f(q, t). A step needs no larger matrix than the Jacobian.
Outcome<Vector> zero_of_real_part(EquilibriumCurve& curve, Sample at, double omega) {
  const Problem& problem = curve.problem();
  Field<double> rates(problem.system().plain());
  Corrector corrector(curve, at);
  for (int iteration = 0; iteration < 5; ++iteration) {
    const Expansion<double> field(rates, at.u, problem.scale(at.u));
    const Mode<double> mode = field.mode({0.0, omega});
    const Vector step = -mode.value.real() /
                        project(mode.p, field.form({mode.q, at.tangent.cast<Complex>()})).real() * at.tangent;
    const double length = corrector.norm(step);
    at.u += step;
    if (length < 1e-7) {
      return at.u;
    }
    if (!(length < 1e-2) || !corrector.correct(at, Vector(at.tangent), 1e-2)) {
      break;
    }
  }
  return Failure{Cause::diverged};
}

}  // namespace

Outcome<Singularity> refine_on_branch(EquilibriumCurve& curve, PointType type, const Sample& sample,
                                      double omega) {
  const Problem& problem = curve.problem();
  if (problem.states() <= most_states::defining_system) {
    return refine(problem, estimate_singularity(problem, type, sample.u, curve.face(), omega), 1e-5);
  }
  const auto u = zero_of_real_part(curve, sample, omega);
  if (!u) {
    return u.failure();
  }
  if (!problem.is_sparse()) {
    return estimate_singularity(problem, type, *u, curve.face(), omega);
  }
  Singularity point{
      .type = type, .face = curve.face(), .scale = problem.scale(*u), .rate = sample.rate, .z = *u};
  if (type == PointType::hopf) {
    // Of the block of critical eigenvalues, only the frequency is read in a large model.
    point.blocks = {2};
    point.z.conservativeResizeLike(Vector::Zero(point.offset(1)));
    point.z.tail(4) << 0.0, omega / point.rate, -omega / point.rate, 0.0;
  }
  return point;
}

}  // namespace arcfold
