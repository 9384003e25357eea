// The equilibria on which a function of the user keeps its level, or has its extremum, as two parameters
// vary.

#include "continuation/engine/corrector.hpp"
#include "continuation/engine/user_points.hpp"
#include "continuation/equilibria/bounded_curve.hpp"
#include "continuation/equilibrium_search/face_field.hpp"
#include "continuation/two_parameters/slice.hpp"
#include "core/linear/lu.hpp"

namespace arcfold {
namespace {

/// f(x, p) = 0 on one face, and c(x, p) = 0. For a level, c is the function's excess over it. For an extremum
/// in the parameter q, c is the function's slope along (-f_x^-1 f_q, 1), which is the tangent of the branch
/// in q. The gradient of c is a difference, which affects how fast Newton's method converges, and not to
/// what.
class LevelCurve final : public BoundedCurve, private Linearisation {
 public:
  LevelCurve(const Problem& problem, const Face& face, const UserRequest& request, Index parameter)
      : BoundedCurve(problem), field_(problem, face), function_(*this, request), parameter_(parameter) {}

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<LevelCurve>(problem, field_.face(), function_.request(), parameter_);
  }
  [[nodiscard]] CurveDoubts doubt_codes() const override {
    return {DoubtCode::curve_stalled, DoubtCode::point_missed, DoubtCode::stability_unknown};
  }
  [[nodiscard]] StepControl control() const override {
    return StepControl{
        .min = 1e-9, .tolerance = 1e-10, .match = 1e-6, .most_steps = problem().options().budget.points}
        .allowing_for(problem().noise().of_conditions());
  }
  void weigh(const Sample& near, Vector& weights) override {
    weights = problem().scale(near.u).cwiseInverse();
  }
  [[nodiscard]] Findings find_special_points(Trace& /*trace*/) override {
    return {.notes = {
                "On a curve of the user's points, the stability is given but its changes are not located."}};
  }
  [[nodiscard]] std::string_view kind() const override { return label(BranchKind::equilibrium); }

  Outcome<Linearisation*> linearise(const Sample& at, const Vector& normal,
                                    const Vector& /*weights*/) override {
    const Index n = problem().states();
    scale_ = problem().scale(at.u);
    Matrix& a = lu_.matrix();
    a.setZero(n + 2, n + 2);
    residual_.setZero(n + 2);
    for (Index j = 0; j < n + 2; ++j) {
      const Vector step = problem().noise().of_double_root(1e-5) * scale_[j] * Vector::Unit(n + 2, j);
      a(n, j) =
          j < n && field_.face()[j] ? 0.0 : (condition(at.u + step) - condition(at.u - step)) / (2 * step[j]);
    }
    residual_[n] = condition(at.u);
    field_.linearise(at.u);
    a.topLeftCorner(n, n).setIdentity();
    for (const Index i : field_.free()) {
      residual_[i] = field_.residual(i);
      for (Index j = 0; j < n + 2; ++j) {
        a(i, j) = j < n && field_.face()[j] ? 0.0 : field_.slope(i, j);
      }
    }
    a.row(n + 1) = normal;
    a *= scale_.asDiagonal();
    if (!residual_.allFinite() || !lu_.factorise()) {
      return Failure{residual_.allFinite() ? Cause::singular : Cause::not_finite};
    }
    return static_cast<Linearisation*>(this);
  }

 private:
  double condition(const Vector& u) {
    if (function_.request().type == PointType::mark) {
      return function_.value({.u = u}) - function_.request().value;
    }
    const std::vector<Index>& free = field_.free();
    const Index q = problem().states() + parameter_;
    const Index m = std::ssize(free);
    field_.linearise(u);
    Vector tangent = Vector::Unit(u.size(), q);
    tangent(free) = -Lu<double>(Matrix::NullaryExpr(m, m, [&](Index r, Index c) {
                       return field_.slope(free[r], free[c]);
                     })).solve(Vector::NullaryExpr(m, [&](Index r) { return field_.slope(free[r], q); }));
    return function_.slope({.u = u}, tangent / tangent.cwiseQuotient(scale_).norm());
  }

  void newton_step(Vector& step) override { step = -lu_.solve(residual_).cwiseProduct(scale_); }
  void tangent(Vector& tangent) override {
    tangent = lu_.solve(Vector::Unit(scale_.size(), scale_.size() - 1)).cwiseProduct(scale_);
  }

  void evaluate(Sample& sample, Detail /*detail*/) override {
    locate_in_region(sample);
    Spectrum spectrum;
    const double rate = field_.spectrum(sample.u, spectrum);
    spectrum = field_.with_growth_rates(std::move(spectrum));
    sample.modes = count_modes(spectrum, problem().noise().of_slopes(tolerance::critical_eigenvalue) * rate);
    store_spectrum(spectrum, sample);
  }

  FaceField field_;
  CurveFunction function_;
  Index parameter_;
  Vector scale_;
  Vector residual_;
  Lu<double> lu_;
};

}  // namespace

Seed seed_of_level_curve(const Problem& problem, const UserRequest& request, Vector u, Index parameter) {
  const Face face = problem.snap_to_invariant_planes(u, 0.0);
  const auto start = [&problem, face, request, u, parameter]() -> Outcome<std::vector<Start>> {
    const auto curve = std::make_shared<LevelCurve>(problem, face, request, parameter);
    const auto sample = sample_near(*curve, {.u = u});
    if (!sample) {
      return sample.failure();
    }
    return std::vector<Start>{{curve, *sample}};
  };
  return {start,
          explanation(problem, DoubtCode::curve_not_started, "no curve could be started from the point", u)};
}

}  // namespace arcfold
