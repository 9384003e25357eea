#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/field/field.hpp"
#include "core/linear/lu.hpp"

namespace arcfold {

/// A simple eigenvalue with its eigenvectors: A q = value q, with |q| = 1 and its largest entry positive,
/// and p^H A = value p^H, with p^H q = 1.
template <class T>
struct Mode {
  std::complex<T> value;
  VectorOf<std::complex<T>> q;
  VectorOf<std::complex<T>> p;
};

class SparseLinearPart;

/// The vector field around an equilibrium, through the only operations that normal forms need: Taylor
/// series, multilinear forms and shifted solves. Everything is in the model's own coordinates. For a
/// sparse program in double precision, only `shifted` forms a dense matrix.
template <class T>
class Expansion {
 public:
  using Scalar = std::complex<T>;
  using Column = VectorOf<Scalar>;

  /// `scale` holds a size for each entry of u = (states, free parameters). It only guards against rounding.
  Expansion(Field<T>& field, const VectorOf<T>& u, const Vector& scale);

  [[nodiscard]] Index states() const { return field_->states(); }
  [[nodiscard]] Field<T>& field() const { return *field_; }
  [[nodiscard]] const VectorOf<T>& point() const { return u_; }

  /// The derivative of f by free parameter j.
  [[nodiscard]] Column parameter_slope(Index j) const {
    return parameter_slopes_.col(j).template cast<Scalar>();
  }

  /// The derivative D^k f (v_1, ..., v_k). Vectors may reach into the parameters.
  [[nodiscard]] Column form(const std::vector<Column>& vectors) const;

  /// The mode whose eigenvalue is nearest to `guess`, by Rayleigh quotient iteration.
  [[nodiscard]] Mode<T> mode(const Scalar& guess) const;

  /// h with (shift - A) h = r.
  [[nodiscard]] Column solve(const Scalar& shift, const Column& r) const { return resolvent(shift)(r); }

  /// The same as a function of r, which factorises once for many solves.
  [[nodiscard]] std::function<Column(const Column&)> resolvent(const Scalar& shift) const;

  /// h with (shift - A) h + s `column` = r and `row`^H h = 0. With the eigenvectors of a simple
  /// eigenvalue as borders, this inverts a singular operator on its range.
  [[nodiscard]] Column solve(const Scalar& shift, const Column& r, const Column& column,
                             const Column& row) const;

  /// The solution of (shift - A) h = r - (p^H r) q with p^H h = 0.
  [[nodiscard]] Column solve(const Scalar& shift, const Column& r, const Mode<T>& resonant) const {
    return solve(shift, r, resonant.q, resonant.p);
  }

  /// shift - A in scaled variables.
  [[nodiscard]] MatrixOf<Scalar> shifted(const Scalar& shift) const;

  /// Between the model's variables and scaled ones.
  ///@{
  [[nodiscard]] Column scaled(const Column& v) const { return v.array() / scale_.head(v.size()).array(); }
  [[nodiscard]] Column unscaled(const Column& v) const { return v.array() * scale_.head(v.size()).array(); }
  ///@}

 private:
  [[nodiscard]] VectorOf<T> real_form(std::vector<VectorOf<T>> vectors) const;

  Field<T>* field_;
  VectorOf<T> u_;
  VectorOf<T> scale_;
  MatrixOf<T> jacobian_;  ///< A, unless it is sparse.
  MatrixOf<T> parameter_slopes_;
  std::shared_ptr<SparseLinearPart> sparse_;
};

/// p^H v.
template <class T>
[[nodiscard]] std::complex<T> project(const VectorOf<std::complex<T>>& p,
                                      const VectorOf<std::complex<T>>& v) {
  std::complex<T> sum;
  for (Index i = 0; i < p.size(); ++i) {
    sum += std::conj(p[i]) * v[i];
  }
  return sum;
}

/// The factor that makes |q| = 1 with the largest entry positive.
template <class T>
[[nodiscard]] std::complex<T> unit_factor(const VectorOf<std::complex<T>>& q) {
  using std::sqrt;
  const auto square = [](const std::complex<T>& z) { return T(z.real() * z.real() + z.imag() * z.imag()); };
  Index largest = 0;
  // Ties, which symmetry makes exact, go to the first entry whatever the rounding.
  for (Index i = 1; i < q.size(); ++i) {
    largest = square(q[i]) > (1 + 1e-9) * square(q[largest]) ? i : largest;
  }
  return std::conj(q[largest]) / T(sqrt(square(q[largest]) * project(q, q).real()));
}

}  // namespace arcfold
