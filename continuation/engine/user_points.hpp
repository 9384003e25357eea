#pragma once

#include "continuation/engine/curve.hpp"
#include "continuation/problem/user_function.hpp"

namespace arcfold {

/// A function of the user along a curve, which it borrows.
class CurveFunction {
 public:
  CurveFunction(Curve& curve, const UserRequest& request)
      : curve_(&curve), request_(request), function_(curve.problem(), curve.invariant(), request) {}

  [[nodiscard]] const UserRequest& request() const { return request_; }
  [[nodiscard]] bool is_defined() const { return function_.is_defined(); }

  /// Its value at the sample, or at its u plus `step` times `direction`.
  ///@{
  [[nodiscard]] double value(const Sample& sample);
  [[nodiscard]] double value(const Sample& sample, const Vector& direction, double step);
  ///@}

  /// Its derivative along a direction of about unit length, to some twelve digits.
  [[nodiscard]] double slope(const Sample& sample, const Vector& direction);

 private:
  Curve* curve_;
  UserRequest request_;
  UserFunction function_;
  Sample moved_;
  std::vector<double> quantities_;
};

/// The points on a curve that `Options::marks` and `Options::extrema` ask for. It borrows the curve.
class UserPoints {
 public:
  /// It may leave out the requests that are no stops.
  explicit UserPoints(Curve& curve, bool only_stops = false);

  [[nodiscard]] bool is_empty() const { return functions_.empty(); }

  /// Whether there is such a point between two neighbouring samples, in their order along the curve. One on
  /// the sample from which the branch `began` does not count.
  [[nodiscard]] bool lies_between(const Sample& first, const Sample& second, std::optional<Index> began);

  /// All of them on a trace. It is cut at the first stop on either side of its start.
  [[nodiscard]] std::vector<SpecialPointOnPath> find(Trace& trace);

 private:
  Curve& curve_;
  std::vector<CurveFunction> functions_;
};

/// The user's points on a trace, which is cut at the stops, and then the curve's own.
[[nodiscard]] Findings find_all_points(Curve& curve, Trace& trace);

}  // namespace arcfold
