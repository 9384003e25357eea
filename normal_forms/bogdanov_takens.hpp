#pragma once

#include "normal_forms/expansion.hpp"

namespace arcfold {

/// The normal form at a double zero eigenvalue, to fourth order:
///
///     y_0' = y_1,   y_1' = sum over k = 2, 3, 4 of (a_k y_0^k + b_k y_0^(k-1) y_1),
///
/// with A q_0 = 0, A q_1 = q_0, |q_0| = 1, q_0.q_1 = 0 and p_i.q_j = delta_ij (Kuznetsov 2005, Int. J.
/// Bifurcation Chaos 15, 3535-3546). The usual a and b are a_2 and b_2.
template <class T>
struct BogdanovTakensForm {
  VectorOf<T> q0;
  VectorOf<T> q1;
  VectorOf<T> p0;
  VectorOf<T> p1;
  std::array<T, 5> a;  ///< Indexed by degree.
  std::array<T, 5> b;
};

/// The terms up to `degree`, which is 2, 3 or 4.
template <class T>
[[nodiscard]] BogdanovTakensForm<T> bogdanov_takens_form(const Expansion<T>& field, int degree = 2);

}  // namespace arcfold
