#include "normal_forms/hopf.hpp"

#include "core/linear/precise_dense.hpp"

namespace arcfold {
namespace {

/// On the ray z = r e^(i theta) the manifold is a real series in r, whose term of degree k is a
/// trigonometric polynomial in theta. So series in one variable on k + 1 rays, and a discrete Fourier
/// transform, give every coefficient of f(x(z)) without any multivariate algebra.
template <class T>
class Rays {
 public:
  using Scalar = std::complex<T>;
  using Column = VectorOf<Scalar>;

  Rays(const Expansion<T>& field, int degree, double phase)
      : field_(field),
        paths_(degree + 1, MatrixOf<T>::Zero(field.point().size(), degree + 1)),
        turns_(degree + 1) {
    using std::acos, std::cos, std::sin;
    for (int ray = 0; ray <= degree; ++ray) {
      const T theta = phase + acos(T(-1)) * ray / (degree + 1);
      turns_[ray].assign(degree + 1, Scalar(1));
      const Scalar turn(cos(theta), sin(theta));
      for (int m = 1; m <= degree; ++m) {
        turns_[ray][m] = turns_[ray][m - 1] * turn;
      }
      paths_[ray].col(0) = field.point();
    }
  }

  /// Adds the terms of degree k to the manifold.
  void extend(int k, const std::vector<Column>& h) {
    for (std::size_t ray = 0; ray < paths_.size(); ++ray) {
      for (int a = (k + 1) / 2; a <= k; ++a) {
        for (Index i = 0; i < field_.states(); ++i) {
          paths_[ray](i, k) += (2 * a == k ? 1 : 2) * (h[a][i] * turns_[ray][2 * a - k]).real();
        }
      }
    }
  }

  /// The coefficients of z^a conj(z)^(k-a) in f on the manifold so far, for 2a >= k. `size` bounds them.
  std::vector<Column> terms(int k, VectorOf<T>& size) const {
    using std::abs;
    std::vector<Column> found(k + 1, Column::Zero(field_.states()));
    size.setZero(field_.states());
    for (std::size_t ray = 0; ray < paths_.size(); ++ray) {
      const MatrixOf<T> f = field_.field().series(paths_[ray].leftCols(k + 1));
      for (Index i = 0; i < field_.states(); ++i) {
        size[i] = std::max<T>(size[i], abs(f(i, k)));
        const T share = f(i, k) / paths_.size();
        for (int a = (k + 1) / 2; a <= k; ++a) {
          found[a][i] += share * std::conj(turns_[ray][2 * a - k]);
        }
      }
    }
    return found;
  }

 private:
  const Expansion<T>& field_;
  std::vector<MatrixOf<T>> paths_;
  std::vector<std::vector<Scalar>> turns_;  ///< e^(i m theta) for each ray.
};

}  // namespace

template <class T>
HopfForm<T> hopf_form(const Expansion<T>& field, const Mode<T>& mode, int order, double phase) {
  using Scalar = std::complex<T>;
  using std::abs;
  const int degree = 2 * order + 1;
  HopfForm<T> form{mode, {mode.value}, {T(0)}, {{}, {mode.q.conjugate(), mode.q}}};
  Rays<T> rays(field, degree, phase);
  std::vector<decltype(field.resolvent({}))> harmonics(degree + 1);

  // With m = a - b, the term z^a conj(z)^b of x' = f(x) reads
  //   (i m omega - A) h_ab = f_ab - sum over j of ((a-j) c_j + (b-j) conj(c_j)) h_(a-j)(b-j).
  // For m = 1 the last term of the sum is c_b q, and solvability gives c_b.
  for (int k = 2; k <= degree; ++k) {
    rays.extend(k - 1, form.h[k - 1]);
    VectorOf<T> size;
    auto h = rays.terms(k, size);
    for (int a = (k + 1) / 2; a <= (k == degree ? order + 1 : k); ++a) {
      const int b = k - a;
      for (int j = 1; j <= b && j < std::ssize(form.c); ++j) {
        if (k > 2 * j) {
          h[a] -= (T(a - j) * form.c[j] + T(b - j) * std::conj(form.c[j])) * form.h[k - 2 * j][a - j];
        }
      }
      if (a - b == 1) {
        form.c.push_back(project(mode.p, h[a]));
        form.term_size.push_back((mode.p.real().cwiseAbs() + mode.p.imag().cwiseAbs()).dot(size));
        h[a] = field.solve(mode.value, h[a], mode);
      } else {
        auto& harmonic = harmonics[a - b];
        harmonic = harmonic ? harmonic : field.resolvent(Scalar(0, (a - b) * form.omega()));
        h[a] = harmonic(h[a]);
        if (k + 2 >= degree) {
          harmonic = nullptr;  // This was its last use, and the factors of a large model take much memory.
        }
      }
      h[b] = h[a].conjugate();
    }
    if (k < degree) {
      form.h.push_back(std::move(h));
    }
  }
  return form;
}

template <class T>
VectorOf<std::complex<T>> equilibrium_slope(const Expansion<T>& field, Index j) {
  using Scalar = std::complex<T>;
  const Index n = field.states();
  VectorOf<Scalar> slope = VectorOf<Scalar>::Unit(field.point().size(), n + j);
  slope.head(n) = field.solve(Scalar(0), field.parameter_slope(j));
  return slope;
}

template <class T>
std::complex<T> eigenvalue_slope(const Expansion<T>& field, const Mode<T>& mode, Index j) {
  return project(mode.p, field.form({mode.q, equilibrium_slope(field, j)}));
}

template HopfForm<double> hopf_form(const Expansion<double>&, const Mode<double>&, int, double);
template HopfForm<Precise> hopf_form(const Expansion<Precise>&, const Mode<Precise>&, int, double);
template Complex eigenvalue_slope(const Expansion<double>&, const Mode<double>&, Index);
template std::complex<Precise> eigenvalue_slope(const Expansion<Precise>&, const Mode<Precise>&, Index);
template ComplexVector equilibrium_slope(const Expansion<double>&, Index);

}  // namespace arcfold
