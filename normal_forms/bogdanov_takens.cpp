#include "normal_forms/bogdanov_takens.hpp"

#include "core/linear/precise_dense.hpp"

namespace arcfold {
namespace {

/// h[k][j] multiplies y_0^(k-j) y_1^j in the centre manifold.
template <class T>
using Manifold = std::vector<std::vector<VectorOf<T>>>;

template <class T>
MatrixOf<T> solve_columns(const Lu<T>& lu, MatrixOf<T> columns) {
  for (Index j = 0; j < columns.cols(); ++j) {
    lu.solve_in_place(columns.col(j).data());
  }
  return columns;
}

/// The terms of degree k of f on the manifold so far, by interpolation over the lines y_1 = s y_0.
/// `rate` is the natural size of s.
template <class T>
MatrixOf<T> field_terms(const Expansion<T>& field, const Manifold<T>& h, int k, const T& rate) {
  using std::pow;
  const Index n = field.states();
  MatrixOf<T> vandermonde(k + 1, k + 1);
  MatrixOf<T> values(k + 1, n);
  for (int line = 0; line <= k; ++line) {
    for (int j = 0; j <= k; ++j) {
      vandermonde(line, j) = pow(rate * (2 * line - k) / k, j);
    }
    MatrixOf<T> path = MatrixOf<T>::Zero(field.point().size(), k + 1);
    path.col(0) = field.point();
    for (int degree = 1; degree < k; ++degree) {
      for (int j = 0; j <= degree; ++j) {
        path.col(degree).head(n) += vandermonde(line, j) * h[degree][j];
      }
    }
    values.row(line) = field.field().series(path).col(k).transpose();
  }
  return solve_columns(Lu<T>(vandermonde), values).transpose();
}

}  // namespace

template <class T>
BogdanovTakensForm<T> bogdanov_takens_form(const Expansion<T>& field, int degree) {
  using Scalar = std::complex<T>;
  using Real = VectorOf<T>;
  const Index n = field.states();
  const auto complex = [](const Real& v) { return VectorOf<Scalar>(v.template cast<Scalar>()); };
  // The null vectors, from systems bordered by vectors in general position.
  const auto null_vector = [&](const MatrixOf<Scalar>& matrix, const VectorOf<Scalar>& r, int last) {
    MatrixOf<Scalar> bordered = MatrixOf<Scalar>::Zero(n + 1, n + 1);
    bordered.topLeftCorner(n, n) = matrix;
    bordered.col(n).head(n) =
        complex(scattered(n, 1).template cast<T>() * matrix.real().cwiseAbs().maxCoeff());
    bordered.row(n).head(n) = complex(scattered(n, 2).template cast<T>()).transpose();
    VectorOf<Scalar> right(n + 1);
    right << r, Scalar(last);
    return VectorOf<Scalar>(Lu<Scalar>(bordered).solve(right).head(n));
  };
  const MatrixOf<Scalar> minus_a = field.shifted(Scalar(0));
  const VectorOf<Scalar> zero = VectorOf<Scalar>::Zero(n);
  const VectorOf<Scalar> right = field.unscaled(null_vector(minus_a, zero, 1));
  const VectorOf<Scalar> left = null_vector(minus_a.transpose(), zero, 1);

  BogdanovTakensForm<T> form{};
  form.q0 = (right * unit_factor(right)).real();
  form.p1 = field.scaled(left).real();
  form.p0 = field.scaled(null_vector(minus_a.transpose(), -left, 0)).real();
  form.q1 = field.unscaled(null_vector(minus_a, field.scaled(complex(-form.q0)), 0)).real();
  form.q1 -= form.q0.dot(form.q1) * form.q0;
  const T pairing = form.p0.dot(form.q0);
  form.p1 /= pairing;
  form.p0 /= pairing;
  form.p0 -= form.p0.dot(form.q1) * form.p1;

  // The term y_0^(k-j) y_1^j of x' = f(x) reads A h_j = (k-j+1) h_(j-1) + [a_k or b_k] q_1 - r_j, where r_j
  // collects what is known. Its solution leaves the q_0 part of h_j free, and that part is what makes the
  // equation for h_(j+2) solvable. The last two are left at zero.
  Manifold<T> h{{}, {form.q0, form.q1}};
  const T rate = field.scaled(complex(form.q0)).real().norm() / field.scaled(complex(form.q1)).real().norm();
  for (int k = 2; k <= degree; ++k) {
    MatrixOf<T> r = field_terms(field, h, k, rate);
    for (int m = 2; m < k; ++m) {
      for (int j = 1; j <= k + 1 - m; ++j) {
        r.col(j - 1) -= T(j * form.a[m]) * h[k + 1 - m][j];
        r.col(j) -= T(j * form.b[m]) * h[k + 1 - m][j];
      }
    }
    form.a[k] = form.p1.dot(r.col(0));
    form.b[k] = form.p1.dot(r.col(1)) + k * form.p0.dot(r.col(0));
    r.col(0) -= form.a[k] * form.q1;
    r.col(1) -= form.b[k] * form.q1;
    h.emplace_back();
    for (int j = 0; j <= k; ++j) {
      const Real known = j == 0 ? Real(r.col(0)) : Real(r.col(j) - T(k - j + 1) * h[k][j - 1]);
      Real term = field.solve(Scalar(0), complex(known), complex(form.q1), complex(form.p0)).real();
      if (j + 2 <= k) {
        term += T((form.p1.dot(r.col(j + 2)) / (k - j - 1) + form.p0.dot(r.col(j + 1))) / (k - j)) * form.q0;
      }
      h[k].push_back(term);
    }
  }
  return form;
}

template BogdanovTakensForm<double> bogdanov_takens_form(const Expansion<double>&, int);
template BogdanovTakensForm<Precise> bogdanov_takens_form(const Expansion<Precise>&, int);

}  // namespace arcfold
