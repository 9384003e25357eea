#include "normal_forms/zero_eigenvalue.hpp"

#include "core/linear/precise_dense.hpp"

namespace arcfold {

template <class T>
ZeroEigenvalueForm<T> zero_eigenvalue_form(const Expansion<T>& field) {
  using Scalar = std::complex<T>;
  using Column = VectorOf<Scalar>;
  const Mode<T> mode = field.mode(Scalar(0));
  const Column& v = mode.q;
  const auto w = [&](const Column& x) { return project(mode.p, x).real(); };
  const Column parameter = Column::Unit(field.point().size(), field.states());
  const Column quadratic = field.form({v, v});
  const T cubic = w(field.form({v, v, v}));
  return {.mode = mode,
          .a = w(quadratic) / 2,
          .c = (cubic + 3 * w(field.form({v, field.solve(Scalar(0), quadratic, mode)}))) / 6,
          .w_f_p = w(field.parameter_slope(0)),
          .w_fxp_v = w(field.form({v, parameter})),
          .w_fxxx_vvv = cubic};
}

template ZeroEigenvalueForm<double> zero_eigenvalue_form(const Expansion<double>&);
template ZeroEigenvalueForm<Precise> zero_eigenvalue_form(const Expansion<Precise>&);

}  // namespace arcfold
