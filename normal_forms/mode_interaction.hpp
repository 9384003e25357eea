#pragma once

#include "normal_forms/expansion.hpp"

namespace arcfold {

// Points with two critical modes. The formulas are those of Kuznetsov (1999), SIAM J. Numer. Anal. 36,
// 1104-1124, sections 8 and 9, with each eigenvector normalised as in `Mode`.

/// Gavrilov's form at a zero eigenvalue with a pair +-i omega:
///
///     y' = b y^2 + c |z|^2,   z' = i omega z + d y z + e y^2 z.
template <class T>
struct ZeroHopfForm {
  T omega;
  T b;
  T c;
  T theta;  ///< Re d / b.
  T e;
};

template <class T>
[[nodiscard]] ZeroHopfForm<T> zero_hopf_form(const Expansion<T>& field, const T& omega);

/// The amplitude equations at two pairs, with omega1 > omega2:
///
///     r_1' = r_1 (p11 r_1^2 + p12 r_2^2),   r_2' = r_2 (p21 r_1^2 + p22 r_2^2).
template <class T>
struct DoubleHopfForm {
  T omega1;
  T omega2;
  T p11;
  T p12;
  T p21;
  T p22;
};

template <class T>
[[nodiscard]] DoubleHopfForm<T> double_hopf_form(const Expansion<T>& field, const T& omega1, const T& omega2);

}  // namespace arcfold
