#pragma once

#include "continuation/collocation/collocation.hpp"
#include "continuation/collocation/interval_chain.hpp"

namespace arcfold {

/// The solution of the minimally augmented system for a multiplier mu of a cycle,
///
///     v' = T (f_x v + sigma f),   v(1) - mu v(0) + g b = 0,   f(0).v(0) = 0,   c.v(0) = 1,
///
/// and of its adjoint, w' = -T f_x^T w with b.w(1) = 1. So v is an eigenvector of the Poincaré map, sigma is
/// the change in the time of return, and g = 0 exactly where mu is a nontrivial multiplier. Unlike the
/// multiplier itself, g stays smooth where two of them collide. The borders b and c are taken near w(1) and
/// v(0).
struct FloquetMode {
  Complex multiplier;
  Complex defect;   ///< g.
  Complex overlap;  ///< w(1).v(0), which is dg / d mu.
  ComplexVector v;  ///< Laid out like u, with sigma in the place of log T.
  ComplexVector w;  ///< At the stages only.
};

/// The linear differential equations along the cycle that a collocation has condensed last. It borrows the
/// collocation. They take the rates to be smooth.
class Variations {
 public:
  explicit Variations(Collocation& collocation);

  /// u is that cycle. All that follows needs this first, and holds until the collocation is used for another.
  Outcome<> linearise(const Vector& u);

  [[nodiscard]] Outcome<FloquetMode> mode(const Complex& multiplier) const;

  /// Adds the real part of `factor` times the derivative of g by u,
  ///
  ///     dg = -(integral of w.d(T (f_x v + sigma f))).
  void add_gradient(const FloquetMode& mode, const Complex& factor, Vector& gradient);

  /// The derivative by u of the integral of w.T f, with w held fixed.
  [[nodiscard]] Vector forcing_gradient(const FloquetMode& mode);

  /// The derivative by u of the integral of the divergence, which is log mu in the plane.
  [[nodiscard]] Vector divergence_gradient(const Vector& u);

  /// The solution of h' = T (f_x h + r) with h(1) = mu h(0), for a forcing r that is laid out like u. For mu
  /// = 1 the term sigma f is added as for a mode, and sigma takes the place of log T.
  Outcome<ComplexVector> solve(const ComplexVector& forcing, const Complex& multiplier);

  /// How strongly the parameters act on a mode with mu = 1, from 0 to 1: the integral of w.f_p beside that of
  /// its size. It vanishes at a branch point, and not at a fold.
  [[nodiscard]] double drive(const FloquetMode& mode);

 private:
  [[nodiscard]] Matrix direct_steps(Index extras) const;
  [[nodiscard]] MatrixOf<Complex> end_equations(const IntervalChain& chain, const Complex& multiplier) const;
  [[nodiscard]] Vector expand(const Condensation& condensed, const Matrix& starts, double last_column) const;
  [[nodiscard]] Vector expand_direct(const IntervalChain& chain, const Vector& ends) const;
  [[nodiscard]] Vector expand_adjoint(const Vector& ends) const;
  void add_real_gradient(const Vector& w, const Vector& v, Vector& gradient);

  Collocation& collocation_;
  Index n_;
  Field<double> field_;
  std::optional<BatchField> batch_;
  std::optional<Condensation> adjoint_;
  std::optional<Condensation> forced_;
  Vector u_;
  Vector scales_;
  Vector flow_;  ///< f(0), scaled and of unit length.
  std::optional<IntervalChain> direct_chain_;
  std::optional<IntervalChain> adjoint_chain_;
};

/// The solution of v' = T f_x v that belongs to a mode with mu other than 1. It differs from the mode's own v
/// by a shift along the cycle u that grows with the time.
[[nodiscard]] ComplexVector floquet_solution(const Collocation& collocation, const Vector& u,
                                             const FloquetMode& mode);

}  // namespace arcfold
