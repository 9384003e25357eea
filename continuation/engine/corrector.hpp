#pragma once

#include "continuation/engine/equations.hpp"

namespace arcfold {

/// Newton's method onto a curve, within the hyperplane that is normal to a predicted tangent.
class Corrector {
 public:
  /// It measures in the curve's norm at `near`, until `weigh` is called.
  Corrector(CurveEquations& equations, const StepControl& control, const Sample& near)
      : equations_(equations), control_(control) {
    weigh(near);
  }
  Corrector(CurveEquations& equations, const Sample& near)
      : Corrector(equations, equations.control(), near) {}

  void weigh(const Sample& near) { equations_.weigh(near, weights_); }
  [[nodiscard]] const Vector& weights() const { return weights_; }
  [[nodiscard]] double norm(const Vector& v) const { return v.cwiseProduct(weights_).norm(); }
  [[nodiscard]] double distance(const Vector& a, const Vector& b) const {
    return (a - b).cwiseProduct(weights_).norm();
  }
  [[nodiscard]] double inner(const Vector& a, const Vector& b) const {
    return (a.array() * b.array() * weights_.array().square()).sum();
  }

  /// Corrects sample.u across `direction`, by steps of at most `reach`, and fills a tangent whose component
  /// along `direction` is 1. The linearisation that it returns can fill the rest of the sample.
  Outcome<Linearisation*> correct(Sample& sample, const Vector& direction, double reach);
  /// Fills the tangent alone. It is that of the curve F(u) = F(sample.u).
  Outcome<Linearisation*> find_tangent(Sample& sample, const Vector& direction);

  /// Newton's method is to stop at a step this short.
  void set_tolerance(double tolerance) { control_.tolerance = tolerance; }

  /// Of the last correction.
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  void set_normal(const Vector& direction);

  CurveEquations& equations_;
  StepControl control_;
  Vector weights_;
  Vector normal_;
  Vector step_;
  int iterations_ = 0;
};

/// The sample of the curve near a guess, of which only u, the mesh and the tangent are read. The tangent
/// gives the forward direction, and it may be empty at a regular point.
Outcome<Sample> sample_near(CurveEquations& equations, Sample guess, double reach = 0.1,
                            Detail detail = Detail::full);

}  // namespace arcfold
