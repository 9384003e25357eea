#pragma once

#include "continuation/collocation/variations.hpp"
#include "continuation/cycles/plane_curve.hpp"
#include "continuation/engine/user_points.hpp"

namespace arcfold {

/// Cycles that meet one condition g(u) = 0, as two parameters vary: a multiplier at 1, at -1 or on the unit
/// circle. A curve of type `mark` keeps a function of the user at a level, as the cycles of one period do.
/// If families stop at that level, as they do at a face of the box, the curve is their boundary.
///
/// At 1 and -1, g is the defect of a minimally augmented system, and on the circle it is the logarithm of the
/// product of the pair. Its exact gradient is a border of the collocation equations. A user's function has no
/// gradient, and neither has the multiplier of a callback or of a cycle that crosses a kink. Then g is
/// differenced along the Newton step of the collocation equations, and along a direction c that keeps them
/// and crosses the curve. That affects how fast Newton's method converges, not what to.
///
/// Branch points persist only where a symmetry or an invariant plane holds the cycle, and the collocation
/// equations are singular along their curve. Each step is kept from leaving that symmetry by w.step = 0, for
/// the adjoint mode w.
class CycleBifurcationCurve : public PlaneCurve {
 public:
  CycleBifurcationCurve(const Problem& problem, const LogTransform& transform, PointType type,
                        std::shared_ptr<const EndPoints> end_points = {}, const Level& level = {});

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<CycleBifurcationCurve>(problem, transform(), type(), end_points(),
                                                   level_ ? Level(level_->request()) : Level{});
  }

  [[nodiscard]] StepControl control() const override;
  Outcome<Linearisation*> linearise_at_rest(const Sample& at, const Vector& normal,
                                            const Vector& weights) override;
  [[nodiscard]] bool is_costly(Index test) const override { return test == cubic_test; }
  [[nodiscard]] Findings find_special_points(Trace& trace) override;

  [[nodiscard]] std::string_view kind() const override {
    if (!level_) {
      return label(type());
    }
    return label(level_->request().stops ? BranchKind::cycle_boundary : BranchKind::cycle);
  }
  End end_at_margin(Index k, Sample& sample) const override;
  void add_details(const Sample& sample, Branch& branch, Table& last_columns) override;

 protected:
  [[nodiscard]] std::vector<std::string> coefficient_names() const override;

 private:
  /// The tests of the codimension-two points. Those that do not belong to the curve are undefined.
  static constexpr Index at_one_test = 0;        ///< A further multiplier at 1.
  static constexpr Index at_minus_one_test = 1;  ///< And at -1.
  static constexpr Index third_test = 2;  ///< The pair of a torus at a third of a turn, and next a quarter.
  static constexpr Index cubic_test = 4;
  static constexpr Index first_turn_test = 5;  ///< Each parameter's share of the tangent.

  /// The deflation at a branch point of cycles is made for a mesh at rest.
  [[nodiscard]] bool may_move() const override {
    return type() != PointType::cycle_branch_point && PlaneCurve::may_move();
  }
  void newton_step(Vector& step) override;

  void tangent(Vector& tangent) override;
  void evaluate(Sample& sample, Detail detail) override;

  /// The two critical multipliers of a torus bifurcation, or those whose product is nearest to 1.
  [[nodiscard]] static std::pair<Complex, Complex> reciprocal_pair(const Spectrum& multipliers);
  [[nodiscard]] double critical_value() const { return type() == PointType::period_doubling ? -1.0 : 1.0; }
  Outcome<> find_gradient(const Vector& u);
  Outcome<> deflate(const Vector& u);
  void choose_crossing_border(const Vector& u, const Vector& weights);
  [[nodiscard]] double condition(const std::vector<Complex>& logarithms) const;
  [[nodiscard]] double slope_along(const Vector& direction);
  /// Adds to v what makes the condition's linearisation change by -`value` along it.
  void meet_condition(Vector& v, double value);

  // These are in cycle_bifurcation_points.cpp.
  void write_tests(Sample& sample, Detail detail);
  [[nodiscard]] std::optional<PointType> type_of(const Event& event, const Path& path);

  std::optional<CurveFunction> level_;
  Variations variations_;
  std::optional<Collocation> probe_;
  bool is_differenced_ = false;
  Vector point_;
  Vector breaks_;
  Vector to_family_;  ///< At a branch point, the change that leads onto the family from which others branch.
  Vector border_;
  Vector across_;
  double value_ = 0.0;
  double slope_across_ = 0.0;
};

}  // namespace arcfold
