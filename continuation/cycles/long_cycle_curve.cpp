#include "continuation/cycles/plane_curve.hpp"

namespace arcfold {
namespace {

class LongCycleCurve final : public PlaneCurve {
 public:
  /// Only the orbit matters, and its multipliers would need far more intervals.
  LongCycleCurve(const Problem& problem, const LogTransform& transform,
                 std::shared_ptr<const EndPoints> end_points)
      : PlaneCurve(problem, transform, PointType::infinite_period, std::move(end_points),
                   {.tolerance = 1e-7, .growth = 2.0, .most_for_growth = 200, .most_for_decay = 20}) {}

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<LongCycleCurve>(problem, transform(), end_points());
  }

  [[nodiscard]] StepControl control() const override {
    StepControl control = PlaneCurve::control();
    control.tolerance = control.tracing_tolerance = std::max(control.tolerance, 1e-8);
    control.match *= 10;
    return control;
  }

  /// One loop has the same parameters at any long period, and extrema that are nearly the same.
  [[nodiscard]] Vector place_scale(const Vector& place) const override {
    Vector scale = CycleCurve::place_scale(place);
    scale.tail(scale.size() - 2) *= 300;
    scale[2] = infinity;
    return scale;
  }

  Outcome<Linearisation*> linearise_at_rest(const Sample& at, const Vector& normal,
                                            const Vector& weights) override {
    across_.setUnit(at.u.size(), problem().parameters());
    return linearise_with(at, weights, std::array<const Vector*, 2>{&normal, &across_});
  }

 private:
  /// A cycle of period T lies at some distance from the true homoclinic curve, which is about dp / d log T.
  /// Where the saddle is slower, the same distance needs a longer period. So log T is made to rise along the
  /// curve while that distance is above the aim, and to fall while it is below.
  void steer(Vector& tangent, int direction) override {
    constexpr double aim = 3e-7;  // The distance from the true curve, in scaled parameters.
    collocation().null_vector(1, across_);
    const Eigen::Vector2d scaling = weights().head(2);
    const Eigen::Vector2d along = tangent.head(2).cwiseProduct(scaling).normalized();
    const Eigen::Vector2d drift = across_.head(2).cwiseProduct(scaling);
    const double distance = std::abs(along[0] * drift[1] - along[1] * drift[0]);
    const double rise = direction * std::clamp(std::log10(distance / aim), -1.0, 4.0);
    // For each unit of length at a fixed period, log T moves by `rise`. The normal sees only the first term.
    const auto squares = weights().array().square();
    const double length = std::sqrt((tangent.array().square() * squares).sum());
    const double overlap = (tangent.array() * across_.array() * squares).sum() / length;
    tangent += rise * length / (1 - rise * overlap) * across_;
  }

  [[nodiscard]] bool may_move() const override { return false; }

  /// The corrector leaves the period free too.
  void remove_free_part(Vector& change) const override { change.setZero(); }

  Vector across_;
};

}  // namespace

std::shared_ptr<PlaneCurve> long_cycle_curve(const Problem& problem, const LogTransform& transform,
                                             std::shared_ptr<const EndPoints> end_points) {
  return std::make_shared<LongCycleCurve>(problem, transform, std::move(end_points));
}

}  // namespace arcfold
