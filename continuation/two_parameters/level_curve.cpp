// The equilibria on which a function of the user keeps its level, or has its extremum, as two parameters
// vary.

#include "continuation/engine/user_points.hpp"
#include "continuation/two_parameters/condition_curve.hpp"
#include "continuation/two_parameters/slice.hpp"

namespace arcfold {
namespace {

/// For a level, the condition is the function's excess over it. For an extremum in the parameter q, it is the
/// function's slope along (-f_x^-1 f_q, 1), which is the tangent of the branch in q.
class LevelCurve final : public ConditionCurve {
 public:
  LevelCurve(const Problem& problem, const Face& face, const UserRequest& request, Index parameter)
      : ConditionCurve(problem, face), function_(*this, request), parameter_(parameter) {}

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<LevelCurve>(problem, face(), function_.request(), parameter_);
  }
  [[nodiscard]] Findings find_special_points(Trace& /*trace*/) override {
    return {.notes = {
                "On a curve of the user's points, the stability is given but its changes are not located."}};
  }
  [[nodiscard]] std::string_view kind() const override { return label(BranchKind::equilibrium); }

 private:
  double condition(const Vector& u) override {
    if (function_.request().type == PointType::mark) {
      return function_.value({.u = u}) - function_.request().value;
    }
    const std::vector<Index>& free = field().free();
    const Index q = problem().states() + parameter_;
    const Index m = std::ssize(free);
    field().linearise(u);
    Vector along = Vector::Unit(u.size(), q);
    along(free) = -Lu<double>(Matrix::NullaryExpr(m, m, [&](Index r, Index c) {
                     return field().slope(free[r], free[c]);
                   })).solve(Vector::NullaryExpr(m, [&](Index r) { return field().slope(free[r], q); }));
    return function_.slope({.u = u}, along / along.cwiseQuotient(scale(u)).norm());
  }

  CurveFunction function_;
  Index parameter_;
};

}  // namespace

Seed seed_of_level_curve(const Problem& problem, const UserRequest& request, Vector u, Index parameter) {
  const Face face = problem.snap_to_invariant_planes(u, 0.0);
  return {[&problem, face, request, u, parameter] {
            return start_near(std::make_shared<LevelCurve>(problem, face, request, parameter), u, 0.1);
          },
          explanation(problem, DoubtCode::curve_not_started, "no curve could be started from the point", u)};
}

}  // namespace arcfold
