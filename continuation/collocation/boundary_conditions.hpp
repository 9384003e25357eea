#pragma once

#include "continuation/problem/problem.hpp"

namespace arcfold {

/// The n conditions g(x(0), x(1), parameters, log T) = 0 at the ends of an orbit x' = T f(x) on [0, 1].
class BoundaryConditions {
 public:
  /// The value of g and its derivatives.
  struct Linearised {
    Vector value;
    Matrix by_start;
    Matrix by_end;
    Matrix by_head;  ///< By the free parameters and log T.
  };

  virtual ~BoundaryConditions() = default;

  /// `out` comes in the right sizes, and filled with zeros.
  virtual void linearise(const Vector& start, const Vector& end, const Eigen::Ref<const Vector>& head,
                         Linearised& out) const = 0;
  /// Whether the orbit goes on smoothly from its end to its start.
  [[nodiscard]] virtual bool is_periodic() const { return false; }
};

/// x(1) = x(0), up to whole turns of the angles.
class Periodic final : public BoundaryConditions {
 public:
  explicit Periodic(const Problem& problem) : problem_(problem) {}

  void linearise(const Vector& start, const Vector& end, const Eigen::Ref<const Vector>& /*head*/,
                 Linearised& out) const override {
    out.value = end - start;
    if (problem_.has_angles()) {
      out.value -= problem_.whole_turns(out.value);
    }
    out.by_start.diagonal().setConstant(-1.0);
    out.by_end.diagonal().setConstant(1.0);
  }
  [[nodiscard]] bool is_periodic() const override { return true; }

 private:
  const Problem& problem_;
};

}  // namespace arcfold
