#pragma once

#include "normal_forms/expansion.hpp"

namespace arcfold {

/// What decides a bifurcation at a simple zero eigenvalue. On the centre manifold, with mu = p - p_0,
///
///     y' = w_f_p mu + a y^2 + c y^3 + ...
///
/// v and w are the right and left null vectors, normalised as in `Mode`; p is the first free parameter.
/// The products are those of Sotomayor's theorem (Perko, Differential Equations and Dynamical Systems, 4.2).
template <class T>
struct ZeroEigenvalueForm {
  Mode<T> mode;
  T a;  ///< w.D2f(v,v) / 2.
  T c;  ///< w.(D3f(v,v,v) + 3 D2f(v,h_2)) / 6, where A h_2 = 2 a v - D2f(v,v).
  T w_f_p;
  T w_fxp_v;
  T w_fxxx_vvv;
};

template <class T>
[[nodiscard]] ZeroEigenvalueForm<T> zero_eigenvalue_form(const Expansion<T>& field);

}  // namespace arcfold
