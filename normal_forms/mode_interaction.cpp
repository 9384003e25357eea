#include "normal_forms/mode_interaction.hpp"

#include "core/linear/precise_dense.hpp"
#include "normal_forms/hopf.hpp"

namespace arcfold {
namespace {

/// The real part of the coefficient of z_1 |z_2|^2 in z_1'.
template <class T>
T cross_coupling(const Expansion<T>& field, const Mode<T>& first, const Mode<T>& second) {
  using Column = VectorOf<std::complex<T>>;
  const Column& q1 = first.q;
  const Column& q2 = second.q;
  const Column q2_bar = q2.conjugate();
  const Column sum = field.solve(first.value + second.value, field.form({q1, q2}));
  const Column difference = field.solve(first.value - second.value, field.form({q1, q2_bar}));
  const Column mean = field.solve(T(0), field.form({q2, q2_bar}));
  return project<T>(first.p, field.form({q1, q2, q2_bar}) + field.form({sum, q2_bar}) +
                                 field.form({difference, q2}) + field.form({mean, q1}))
      .real();
}

}  // namespace

template <class T>
ZeroHopfForm<T> zero_hopf_form(const Expansion<T>& field, const T& omega) {
  using Scalar = std::complex<T>;
  using Column = VectorOf<Scalar>;
  const Mode<T> zero = field.mode(Scalar(0));
  const Mode<T> pair = field.mode(Scalar(0, omega));
  const Column& q0 = zero.q;
  const Column& q1 = pair.q;
  const Column q1_bar = q1.conjugate();
  const Scalar two(2);

  const Column b200 = field.form({q0, q0});
  const Column b110 = field.form({q0, q1});
  const Column b011 = field.form({q1, q1_bar});
  const Column h200 = field.solve(Scalar(0), b200, zero);
  const Column h110 = field.solve(pair.value, b110, pair);
  const Column h011 = field.solve(Scalar(0), b011, zero);
  const Column h020 = field.solve(two * pair.value, field.form({q1, q1}));
  const auto real_part = [](const Mode<T>& mode, const Column& v) { return project(mode.p, v).real(); };

  const T g200 = real_part(zero, b200) / 2;
  const T g110 = real_part(pair, b110);
  const T g011 = real_part(zero, b011);
  const T g300 = real_part(zero, field.form({q0, q0, q0}) + Scalar(3) * field.form({q0, h200})) / 6;
  const T g111 = real_part(
      zero, field.form({q0, q1, q1_bar}) + two * field.form({q1_bar, h110}) + field.form({q0, h011}));
  const T g210 =
      real_part(pair, field.form({q0, q0, q1}) + two * field.form({q0, h110}) + field.form({q1, h200})) / 2;
  const T g021 = real_part(pair, field.form({q1, q1, q1_bar}) + two * field.form({q1, h011}) +
                                     field.form({q1_bar, h020})) /
                 2;
  return {.omega = pair.value.imag(),
          .b = g200,
          .c = g011,
          .theta = g110 / g200,
          .e = g210 + g110 * (g021 / g011 - 3 * g300 / (2 * g200) + g111 / (2 * g011)) - g021 * g200 / g011};
}

template <class T>
DoubleHopfForm<T> double_hopf_form(const Expansion<T>& field, const T& omega1, const T& omega2) {
  const Mode<T> first = field.mode({T(0), std::max(omega1, omega2)});
  const Mode<T> second = field.mode({T(0), std::min(omega1, omega2)});
  return {.omega1 = first.value.imag(),
          .omega2 = second.value.imag(),
          .p11 = hopf_form(field, first, 1).c[1].real(),
          .p12 = cross_coupling(field, first, second),
          .p21 = cross_coupling(field, second, first),
          .p22 = hopf_form(field, second, 1).c[1].real()};
}

template ZeroHopfForm<double> zero_hopf_form(const Expansion<double>&, const double&);
template ZeroHopfForm<Precise> zero_hopf_form(const Expansion<Precise>&, const Precise&);
template DoubleHopfForm<double> double_hopf_form(const Expansion<double>&, const double&, const double&);
template DoubleHopfForm<Precise> double_hopf_form(const Expansion<Precise>&, const Precise&, const Precise&);

}  // namespace arcfold
