#pragma once

#include "continuation/cycles/plane_curve.hpp"
#include "continuation/cycles/projection_conditions.hpp"

namespace arcfold {

/// What a connecting orbit connects.
struct ConnectionShape {
  Splitting splitting{};
  /// How many saddles the loop has of which it is a part, and 0 if it is a one-way connection.
  Index saddles = 1;
};

/// Connecting orbits as boundary-value problems. With two parameters they form a curve, and with one a single
/// orbit.
///
/// The orbit is cut off at both ends, and the mesh of a sample holds its times. So log T stays 0, and a
/// longer or a shorter part of the orbit is just another mesh. At an end within the distance e of its saddle
/// the conditions err by e^2, and the motion shrinks that error by exp(-lambda t) on its way, for the leading
/// eigenvalue lambda of the other sign. Each end is placed so that this is about 1e-11.
///
/// Of a loop through several saddles only one part is computed, the one that breaks as a parameter moves.
class ConnectionCurve final : public PlaneCurve {
 public:
  ConnectionCurve(const Problem& problem, const LogTransform& transform, const ConnectionShape& shape,
                  std::shared_ptr<const EndPoints> end_points = {});

  /// The sample near a guess, on a mesh that suits it. With two parameters, the one with the position `held`
  /// keeps its value. The guess may be rough, and may end far from the saddles.
  Outcome<Sample> sample_from(Sample guess, Index held);
  /// The sample near one of the other kind of loop, at the non-central saddle-node loop where the two meet.
  Outcome<Sample> sample_across(Sample other);
  /// Whether the orbit ends where it begins, apart from whole turns.
  [[nodiscard]] bool is_closed(const Sample& sample) const;
  /// A better mesh for a sample, unless its own will do.
  [[nodiscard]] std::optional<Vector> better_mesh(const Sample& sample, const Vector& weights);

  [[nodiscard]] std::unique_ptr<Curve> copy_for(const Problem& problem) const override {
    return std::make_unique<ConnectionCurve>(problem, transform(), shape_, end_points());
  }
  [[nodiscard]] std::unique_ptr<StepRule> new_rule(int direction, const Vector& weights) override;
  Outcome<Linearisation*> linearise_at_rest(const Sample& at, const Vector& normal,
                                            const Vector& weights) override;
  void transfer(Sample& sample, const Sample& other) override;

  // These are in connection_points.cpp.
  [[nodiscard]] Findings find_special_points(Trace& trace) override;
  [[nodiscard]] Vector place_scale(const Vector& place) const override;
  End end_at_margin(Index k, Sample& sample) const override;
  Outcome<SpecialPoint> describe_sample(const Sample& sample, PointType type) override;

 private:
  using Limits = std::array<LimitPoint, 2>;

  ConnectionCurve(const Problem& problem, const LogTransform& transform, const ConnectionShape& shape,
                  std::shared_ptr<const EndPoints> end_points,
                  const std::shared_ptr<ProjectionConditions>& conditions);

  [[nodiscard]] bool may_move() const override { return false; }
  [[nodiscard]] Outcome<Limits> limits(const Sample& sample) const;
  [[nodiscard]] std::optional<std::pair<double, double>> better_span(const Sample& sample);

  // These are in connection_points.cpp.
  void evaluate(Sample& sample, Detail detail) override;
  void write_tests(const Limits& ends, Sample& sample) const;
  [[nodiscard]] std::vector<std::string> coefficient_names() const override { return {"saddle_quantity"}; }
  [[nodiscard]] std::optional<PointType> type_of(const Event& event) const;

  ConnectionShape shape_;
  std::shared_ptr<const ProjectionConditions> conditions_;
  Vector period_border_;
};

/// The `PointIdentity::solution` of a non-central saddle-node loop: the other kind of loop that meets there.
struct OtherLoop {
  LogTransform transform;
  ConnectionShape shape;
  Sample sample;
};

/// The connecting orbit near a cycle of long period, or near a stored orbit of this type. With two parameters
/// it is the start of their curve, and `held` is as for `start_of_plane_curve`.
Outcome<Start> start_on_connection(const Problem& problem, const TransformedOrbit& cycle, PointType type,
                                   Index held = 0, const std::shared_ptr<const EndPoints>& end_points = {});

/// The connections between these saddles that Newton's method finds from their separatrices, as the one free
/// parameter moves. They are loops if the type is `infinite_period`, and else lead from one saddle to
/// another.
[[nodiscard]] std::vector<Start> connections_between(const Problem& problem,
                                                     const std::vector<Vector>& equilibria, PointType type);

}  // namespace arcfold
