#pragma once

#include <memory>
#include <vector>

#include "core/sparse/sparse_lu.hpp"

namespace arcfold {

/// One run of Arnoldi's method on the damped Cayley transformation T of `RightmostSolver`.
class Krylov {
 public:
  /// s over the reach.
  static constexpr double pole = 1.5;

  struct Scales {
    double reach;
    double noise;
  };

  /// An eigenvalue of A that has converged: a real one, or the upper of a pair.
  struct Pair {
    Complex value;
    ComplexVector coordinates;  ///< Of its vector, in the Krylov basis.
  };

  /// `lu` holds the factors of s - A. The search leaves out the invariant subspace with the orthonormal
  /// basis `locked`. Each `draw` starts from another vector.
  Krylov(const SparseLu& lu, const Scales& scales, const Matrix& locked, Index capacity, Index draw);
  ~Krylov();

  /// Grows the space, from the dimension `first` on, until the sign of every real part is settled. False if
  /// the capacity does not suffice.
  bool converge(Index first, bool thorough);

  [[nodiscard]] const std::vector<Pair>& pairs() const { return pairs_; }
  [[nodiscard]] ComplexVector vector(const Pair& pair) const;
  [[nodiscard]] Index dimension() const;

  /// Whether a smaller space would probably have done.
  [[nodiscard]] bool had_room_to_spare() const { return shortfall_ < 0.03; }

  /// False if even the slowest mode decays so fast, beside the reach, that T all but removes it.
  [[nodiscard]] bool sees_slow_modes() const { return largest_ > 0.2; }

 private:
  struct Factorisation;

  /// Extracts the pairs. Returns the largest ratio of an error to its tolerance.
  double assess(bool thorough);
  [[nodiscard]] double hidden_share(const ComplexVector& ritz_values, const Vector& residuals) const;

  Scales scales_;
  Index capacity_;
  std::unique_ptr<Factorisation> factorisation_;
  std::vector<Pair> pairs_;
  double shortfall_ = infinity;
  double largest_ = 0.0;
};

}  // namespace arcfold
