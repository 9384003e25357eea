#pragma once

#include <vector>

#include "normal_forms/expansion.hpp"

namespace arcfold {

/// The normal form z' = i omega z + c_1 z|z|^2 + c_2 z|z|^4 + ... on the centre manifold of a Hopf point,
///
///     x = x_0 + sum of h[k][a] z^a conj(z)^(k-a),   h[1][1] = q,
///
/// with p^H h = 0 in every resonant term (Kuznetsov 1999, SIAM J. Numer. Anal. 36, 1104-1124).
template <class T>
struct HopfForm {
  Mode<T> mode;
  std::vector<std::complex<T>> c;  ///< c[k] = c_k; c[0] is the eigenvalue.
  std::vector<T> term_size;        ///< The size of the terms that were summed to give each c[k].
  std::vector<std::vector<VectorOf<std::complex<T>>>> h;

  [[nodiscard]] T omega() const { return mode.value.imag(); }

  /// l_k = Re c_k / omega.
  [[nodiscard]] T lyapunov(int k) const { return c[k].real() / omega(); }
};

/// Solves the homological equations degree by degree, up to c_order. `phase` turns the rays on which the
/// field is sampled; it changes nothing but the rounding errors.
template <class T>
[[nodiscard]] HopfForm<T> hopf_form(const Expansion<T>& field, const Mode<T>& mode, int order,
                                    double phase = 0.0);

/// The derivative of the mode's eigenvalue along the equilibria as free parameter j moves.
template <class T>
[[nodiscard]] std::complex<T> eigenvalue_slope(const Expansion<T>& field, const Mode<T>& mode, Index j);

/// The motion of the equilibrium with free parameter j, as a vector in u = (states, free parameters).
template <class T>
[[nodiscard]] VectorOf<std::complex<T>> equilibrium_slope(const Expansion<T>& field, Index j);

}  // namespace arcfold
