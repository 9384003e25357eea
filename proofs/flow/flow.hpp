#pragma once

#include "proofs/algebra/effort.hpp"
#include "proofs/flow/chart.hpp"

namespace arcfold::proofs {

/// The plane u_axis = level.
struct Section {
  Index axis = 0;
  double level = 0.0;
};

/// Where the orbits of a `Flow` cross a section.
struct Crossing {
  std::vector<TaylorModel> coordinates;
  TaylorModel time;
  TaylorModel divergence;     ///< In the plane, its integral along the way.
  IntervalMatrix derivative;  ///< Of `coordinates` by the start, if the flow carries it.
};

/// A set of orbits, enclosed step by step with Taylor series and all their errors bounded.
///
/// The orbit from the start with the parameter s is, at the time `time`(s), in the set
///
///     curve(s) + basis * errors.
///
/// The curve is a polynomial. The basis turns with the flow, so that the errors are not wrapped in ever
/// larger boxes (Lohner's QR method). Each s has a time of its own, which keeps the curve from being drawn
/// out along the orbits.
class Flow {
 public:
  Flow(const VectorField& field, const std::vector<TaylorModel>& start, Effort& effort,
       bool carries_derivative = false);

  /// Takes one step. If the middle orbit rises through the section in that step, or falls for a negative
  /// `sense`, and `is_wanted` accepts the place, then the step ends there and this returns true.
  Outcome<bool> step(const Section& section = {}, int sense = 0,
                     const std::function<bool(const Vector& place, double time)>& is_wanted = {});

  /// Brings all orbits onto a section that the middle one has reached. The flow cannot go on after that.
  Outcome<Crossing> cross(const Section& section);

  /// Encloses the orbits now.
  [[nodiscard]] Box hull() const;
  [[nodiscard]] Interval time() const { return time_.range(); }

  /// Encloses the orbits throughout the last step.
  [[nodiscard]] const Box& tube() const { return tube_; }
  /// Whether some orbit may have been in the box during the last step.
  [[nodiscard]] bool may_have_passed(const Box& box) const;

 private:
  /// Computes the series at the present time, and returns a guess of the length of the step.
  Outcome<double> expand();
  /// Proves that the orbits exist at these times from now, and bounds the remainders of their series.
  /// Otherwise it returns the factor by which the step should shrink.
  std::optional<double> bound_remainders(const Interval& span);
  Outcome<> advance(const TaylorModel& length);

  [[nodiscard]] TaylorModel evaluate(Index quantity, const TaylorModel& length) const;
  /// Encloses the series of the orbits, without their remainders, at these times from now.
  [[nodiscard]] Box polynomials_over(const Interval& times) const;
  [[nodiscard]] TaylorModel realigning_step(double length) const;
  [[nodiscard]] std::optional<double> time_to(
      const Section& section, int sense, double length,
      const std::function<bool(const Vector&, double)>& is_wanted) const;
  [[nodiscard]] TaylorModel time_onto(const Section& section) const;

  const VectorField* field_;
  Effort* effort_;
  Index n_;
  bool carries_derivative_;
  std::vector<TaylorModel> curve_;  ///< The integral of the divergence comes last, and keeps its own error.
  TaylorModel time_;
  Matrix basis_;
  Box errors_;
  /// The derivative by the start lies in `derivative_` + `basis_` * `derivative_errors_`.
  Matrix derivative_;
  IntervalMatrix derivative_errors_;
  double last_length_ = infinity;

  /// These belong to the present step.
  ///@{
  SeriesTable<TaylorModel> series_;
  SeriesTable<Interval> variations_;
  SeriesTable<Interval> ranges_;  ///< Of the series of all orbits.
  SeriesTable<Interval> scratch_;
  double tolerance_ = 0.0;
  Interval span_;
  Box tube_;  ///< Holds the orbits throughout the span.
  Box remainders_;
  Box derivative_remainders_;  ///< For each row.
  ///@}
};

}  // namespace arcfold::proofs
